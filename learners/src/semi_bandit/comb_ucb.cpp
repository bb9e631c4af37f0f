// CombUCB1 (Kveton, Wen, Ashkan and Szepesvári 2015). It sees each item once, and then puts first
// the items with the least
//
//     mean loss − √(1.5 ln t / N),
//
// for losses scaled to [0, 1] and an item that was seen N times.
#include "built_in.hpp"
#include "permulearn/projections/detail/ranker.hpp"
#include "rates/rates.hpp"
#include "semi_bandit/semi_bandit.hpp"

namespace permulearn::detail {
namespace {

class CombUcb final : public Learner {
public:
  CombUcb(const Parameters& /*parameters*/, const Game& game)
      : low_(game.losses.low),
        width_(loss_scale(game)),
        ranker_(game.polytope),
        totals_(game.polytope.items()),
        counts_(game.polytope.items()),
        scores_(game.polytope.items()),
        played_(game.polytope.items()) {
    require_no_negative_weight(game.polytope);
  }

  Feedback feedback() const override { return Feedback::semi_bandit; }

  void play(Random& /*random*/, Vector vertex) override {
    const double reach = 1.5 * std::log(++round_);
    const double unseen_score = std::sqrt(reach) + 1;
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      scores_[i] =
          counts_[i] == 0 ? unseen_score : std::sqrt(reach / counts_[i]) - totals_[i] / counts_[i];
    }
    ranker_.rank(scores_, played_);
    std::copy(played_.begin(), played_.end(), vertex.begin());
  }

  ConstVector mean() const override { return played_; }

  void observe(const Observation& observation) override {
    const ConstVector losses = observation.losses();
    for (std::size_t i = 0; i < played_.size(); ++i) {
      if (played_[i] != 0) {
        totals_[i] += (losses[i] - low_) / width_;
        ++counts_[i];
      }
    }
  }

  bool needs_horizon() const override { return false; }
  bool keep_state(StateKeeper& state) override {
    state.keep("round", round_);
    state.keep("totals", totals_);
    state.keep("counts", counts_);
    state.keep("played", played_);
    return true;
  }

private:
  double low_;
  double width_;
  Ranker ranker_;
  double round_ = 0;
  std::vector<double> totals_;
  std::vector<double> counts_;
  std::vector<double> scores_;
  std::vector<double> played_;
};

}  // namespace

LearnerComponent comb_ucb_component() {
  return {"comb_ucb", "optimism by confidence bounds; semi-bandit", {}, make_learner<CombUcb>};
}

}  // namespace permulearn::detail
