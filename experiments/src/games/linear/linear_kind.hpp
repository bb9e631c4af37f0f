#pragma once

#include "run/game_kind.hpp"

namespace permulearn::detail {

/// The linear game: a vertex v costs ⟨v, ℓ⟩, and the comparator is the best fixed vertex.
class LinearKind final : public GameKind {
public:
  using GameKind::GameKind;

  std::string describe_feedback() const override { return "losses " + describe_range(); }
  std::unique_ptr<Ledger> open(const Game& game, Random& random, Feedback feedback) const override;
  bool shares_rounds() const override { return environment().ignores_plays(); }
  std::unique_ptr<SharedRounds> share(const Game& game, Random& random) const override;
  std::vector<Verdict> check_learner(const Parameters& learner, const Game& game,
                                     const CheckHooks& hooks) const override;
  std::vector<Verdict> check_environment(const Game& game, const CheckHooks& hooks) const override;

private:
  std::string fit_learner(Learner& learner) const override;
};

}  // namespace permulearn::detail
