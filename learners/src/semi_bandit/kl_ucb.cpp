// KL-UCB (Garivier and Cappé 2011). For losses scaled to [0, 1], an item that was seen N times has
// gained S = Σ(1 − ℓ). It ranks by the largest q with
//
//     N · kl(S/N, q) ≤ ln t,
//
// and puts unseen items first.
#include "built_in.hpp"
#include "permulearn/projections/detail/ranker.hpp"
#include "rates/kl_bound.hpp"
#include "rates/rates.hpp"
#include "semi_bandit/semi_bandit.hpp"

namespace permulearn::detail {
namespace {

class KlUcb final : public Learner {
public:
  KlUcb(const Parameters& /*parameters*/, const Game& game)
      : high_(game.losses.high),
        width_(loss_scale(game)),
        ranker_(game.polytope),
        gains_(game.polytope.items()),
        counts_(gains_.size()),
        scores_(gains_.size()),
        played_(gains_.size()) {
    require_no_negative_weight(game.polytope);
  }

  Feedback feedback() const override { return Feedback::semi_bandit; }

  void play(Random& /*random*/, Vector vertex) override {
    const double budget = std::log(++round_);
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      scores_[i] = counts_[i] == 0 ? 2 : kl_upper_bound(gains_[i], counts_[i], budget, scores_[i]);
    }
    ranker_.rank(scores_, played_);
    std::copy(played_.begin(), played_.end(), vertex.begin());
  }

  ConstVector mean() const override { return played_; }

  void observe(const Observation& observation) override {
    const ConstVector losses = observation.losses();
    for (std::size_t i = 0; i < played_.size(); ++i) {
      if (played_[i] != 0) {
        gains_[i] += (high_ - losses[i]) / width_;
        ++counts_[i];
      }
    }
  }

  bool needs_horizon() const override { return false; }
  bool keep_state(StateKeeper& state) override {
    state.keep("round", round_);
    state.keep("gains", gains_);
    state.keep("counts", counts_);
    state.keep("scores", scores_);
    state.keep("played", played_);
    return true;
  }

private:
  double high_;
  double width_;
  Ranker ranker_;
  double round_ = 0;
  std::vector<double> gains_;
  std::vector<double> counts_;
  std::vector<double> scores_;
  std::vector<double> played_;
};

}  // namespace

LearnerComponent kl_ucb_component() {
  return {"kl_ucb", "optimism by KL confidence bounds; semi-bandit", {}, make_learner<KlUcb>};
}

}  // namespace permulearn::detail
