#include "games/linear/linear_kind.hpp"

#include "games/kinds.hpp"
#include "games/linear/linear_ledger.hpp"

namespace permulearn::detail {

std::string LinearKind::fit_learner(Learner& learner) const {
  return learner.feedback() == Feedback::clicks
             ? "learns from clicks, but this environment gives losses; use a click model, "
               R"(such as "position_based" or "cascade", or choose another learner)"
             : "";
}

std::unique_ptr<Ledger> LinearKind::open(const Game& game, Random& random,
                                         Feedback feedback) const {
  return std::make_unique<LinearLedger>(
      std::make_unique<LossSource>(game, environment(), random, false), feedback);
}

std::unique_ptr<SharedRounds> LinearKind::share(const Game& game, Random& random) const {
  return std::make_unique<LossSource>(game, environment(), random, true);
}

GameType linear_game() {
  return {[](const Environment& environment) -> std::shared_ptr<const GameKind> {
    return std::make_shared<LinearKind>(environment);
  }};
}

}  // namespace permulearn::detail
