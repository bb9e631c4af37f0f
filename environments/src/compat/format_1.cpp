#include "permulearn/environments/detail/format_1.hpp"

#include "built_in.hpp"

namespace permulearn::detail {

std::shared_ptr<const Environment> make_environment_of_format_1(const Spec& named) {
  const Parameters parameters = environments().resolve(named);
  return parameters.type() == "csv"       ? make_csv(parameters, read_table_as_in_format_1)
         : parameters.type() == "preflib" ? make_preflib(parameters, /*takes_cut_file=*/true)
                                          : environments().make(parameters);
}

}  // namespace permulearn::detail
