#pragma once

#include "permulearn/core/click_model.hpp"
#include "run/game_kind.hpp"

namespace permulearn::detail {

/// The game of clicks: a list costs minus its clicks. Clicks on lists that were not shown do not
/// exist, so the only comparator is the list with the best mean.
class ClickKind final : public GameKind {
public:
  ClickKind(const Environment& environment, const ClickModel& model)
      : GameKind(environment), model_(model) {}

  std::string describe_feedback() const override { return "clicks"; }
  Polytope fit_polytope(const std::string& type, const Polytope& polytope) const override;
  std::unique_ptr<Ledger> open(const Game& game, Random& random, Feedback feedback) const override;
  std::vector<Verdict> check_learner(const Parameters& learner, const Game& game,
                                     const CheckHooks& hooks) const override;
  std::vector<Verdict> check_environment(const Game& game, const CheckHooks& hooks) const override;

private:
  std::string fit_learner(Learner& learner) const override;

  const ClickModel& model_;
};

}  // namespace permulearn::detail
