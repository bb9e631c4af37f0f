#include "run/game_kind.hpp"

#include "permulearn/core/detail/text.hpp"
#include "permulearn/learners/learners.hpp"

namespace permulearn::detail {

std::unique_ptr<Learner> GameKind::make_learner(const Parameters& parameters,
                                                const Game& game) const {
  std::unique_ptr<Learner> learner = learners().make(parameters, game);
  if (dynamic_cast<const IgnoresFeedback*>(learner.get()) == nullptr) {
    if (const std::string misfit = fit_learner(*learner); !misfit.empty()) {
      throw InputError(quote(parameters.type()) + ' ' + misfit);
    }
  }
  return learner;
}

std::string GameKind::describe_range() const {
  const LossRange range = environment_.range();
  return "from " + format_number(range.low) + " to " + format_number(range.high);
}

}  // namespace permulearn::detail
