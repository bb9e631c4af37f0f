// CombUCB1 (Kveton, Wen, Ashkan and Szepesvári 2015). It sees each item once, and then puts first
// the items with the least
//
//     mean loss − √(1.5 ln t / N),
//
// for losses scaled to [0, 1] and an item that was seen N times.
#include "built_in.hpp"
#include "semi_bandit/ucb_learner.hpp"

namespace permulearn::detail {
namespace {

class CombUcb final : public UcbLearner<CombUcb> {
public:
  CombUcb(const Parameters& /*parameters*/, const Game& game) : UcbLearner(game) {}

  double term(double loss) const { return loss - range_.low; }

  void score(double log_round) {
    const double reach = 1.5 * log_round;
    const double unseen_score = std::sqrt(reach) + 1;
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      scores_[i] =
          counts_[i] == 0 ? unseen_score : std::sqrt(reach / counts_[i]) - sums_[i] / counts_[i];
    }
  }

  bool keep_state(StateKeeper& state) override {
    state.keep("totals", sums_);
    return UcbLearner::keep_state(state);
  }
};

}  // namespace

LearnerComponent comb_ucb_component() {
  return {"comb_ucb", "optimism by confidence bounds; semi-bandit", {}, make_learner<CombUcb>};
}

}  // namespace permulearn::detail
