// Thompson sampling (Thompson 1933). It ranks by one draw for each item from
//
//     Beta(1 + its wins, 1 + its losses),
//
// where a seen loss, scaled to [0, 1], counts as a loss with that probability (Agrawal and Goyal
// 2012).
#include "built_in.hpp"
#include "permulearn/projections/detail/ranker.hpp"
#include "rates/rates.hpp"
#include "semi_bandit/semi_bandit.hpp"

namespace permulearn::detail {
namespace {

class Thompson final : public Learner {
public:
  Thompson(const Parameters& /*parameters*/, const Game& game)
      : low_(game.losses.low),
        width_(loss_scale(game)),
        ranker_(game.polytope),
        items_(game.polytope.items()),
        scores_(game.polytope.items()) {
    require_no_negative_weight(game.polytope);
  }

  Feedback feedback() const override { return Feedback::semi_bandit; }

  void play(Random& random, Vector vertex) override {
    for (std::size_t i = 0; i < items_.size(); ++i) {
      Item& item = items_[i];
      if (item.last_loss) {
        // A fractional loss becomes a coin flip.
        ++(random.bernoulli(*item.last_loss) ? item.losses : item.wins);
      }
      scores_[i] = random.beta(item.wins, item.losses);
    }
    ranker_.rank(scores_, vertex);
  }

  void observe(const Observation& observation) override {
    const ConstVector losses = observation.losses();
    for (std::size_t i = 0; i < items_.size(); ++i) {
      items_[i].last_loss =
          observation.vertex()[i] != 0 ? std::optional((losses[i] - low_) / width_) : std::nullopt;
    }
  }

private:
  struct Item {
    double wins = 1;
    double losses = 1;
    std::optional<double> last_loss;
  };

  double low_;
  double width_;
  Ranker ranker_;
  std::vector<Item> items_;
  std::vector<double> scores_;
};

}  // namespace

LearnerComponent thompson_component() {
  return {
      "thompson", "Thompson sampling with Beta priors; semi-bandit", {}, make_learner<Thompson>};
}

}  // namespace permulearn::detail
