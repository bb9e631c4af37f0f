#include "permulearn/environments/detail/format_1.hpp"

#include "built_in.hpp"

namespace permulearn::detail {

std::shared_ptr<const Environment> make_environment_of_format_1(const Spec& named) {
  const Parameters parameters = environments().resolve(named);
  return parameters.type() == "csv"       ? make_csv(parameters, true)
         : parameters.type() == "preflib" ? make_preflib(parameters, true)
                                          : environments().make(parameters);
}

}  // namespace permulearn::detail
