// KL-UCB (Garivier and Cappé 2011). For losses scaled to [0, 1], an item that was seen N times has
// gained S = Σ(1 − ℓ). It ranks by the largest q with
//
//     N · kl(S/N, q) ≤ ln t,
//
// and puts unseen items first.
#include "built_in.hpp"
#include "rates/kl_bound.hpp"
#include "semi_bandit/ucb_learner.hpp"

namespace permulearn::detail {
namespace {

class KlUcb final : public UcbLearner<KlUcb> {
public:
  KlUcb(const Parameters& /*parameters*/, const Game& game) : UcbLearner(game) {}

  double term(double loss) const { return range_.high - loss; }

  void score(double log_round) {
    constexpr double unseen_score = 2;  // No bound is above 1.
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      scores_[i] = counts_[i] == 0 ? unseen_score
                                   : kl_upper_bound(sums_[i], counts_[i], log_round, scores_[i]);
    }
  }

  bool keep_state(StateKeeper& state) override {
    state.keep("gains", sums_);
    state.keep("scores", scores_);  // Each bound is sought from the last.
    return UcbLearner::keep_state(state);
  }
};

}  // namespace

LearnerComponent kl_ucb_component() {
  return {"kl_ucb", "optimism by KL confidence bounds; semi-bandit", {}, make_learner<KlUcb>};
}

}  // namespace permulearn::detail
