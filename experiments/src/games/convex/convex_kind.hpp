#pragma once

#include "games/convex/convex_ledger.hpp"
#include "run/game_kind.hpp"

namespace permulearn::detail {

/// The convex game: the learner plays its mean x, pays f(x), and sees ∇f(x) as its losses. The
/// comparator is the best fixed point of the polytope.
class ConvexKind final : public GameKind {
public:
  ConvexKind(const Environment& environment, const ConvexGame& source)
      : GameKind(environment), source_(source) {}

  std::string describe_feedback() const override { return "gradients " + describe_range(); }
  Polytope fit_polytope(const std::string& type, const Polytope& polytope) const override;
  std::unique_ptr<Ledger> open(const Game& game, Random& random, Feedback feedback) const override;
  std::vector<Verdict> check_learner(const Parameters& learner, const Game& game,
                                     const CheckHooks& hooks) const override;
  void describe(const LearnerResult& result, Result& entry) const override;
  void write_rows(CsvWriter& files, const std::vector<LearnerResult>& results) const override;

private:
  std::string fit_learner(Learner& learner) const override;
  void describe_far_wealth(const Tally& tally, Row& row) const;

  const ConvexGame& source_;
};

}  // namespace permulearn::detail
