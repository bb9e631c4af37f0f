// ML-Poly (Gaillard, Stoltz and van Erven 2014), as R's opera runs it. With R the sum of an item's
// instant regrets, V the sum of their squares and B the largest square so far of any item,
//
//     x ∝ max(R, 0) / (V + B),
//
// and x is uniform while no R is positive.
#include <algorithm>

#include "built_in.hpp"
#include "full_information/regret_learner.hpp"

namespace permulearn::detail {
namespace {

class MlPoly final : public RegretLearner {
public:
  MlPoly(const Parameters& /*parameters*/, const Game& game) : RegretLearner(game) {}

  bool keep_state(StateKeeper& state) override {
    state.keep("largest_square", largest_square_);
    return RegretLearner::keep_state(state);
  }

private:
  void update(ConstVector regrets, Vector shares) override {
    for (std::size_t i = 0; i < shares.size(); ++i) {
      totals_[i] += regrets[i];
      squares_[i] += regrets[i] * regrets[i];
      largest_square_ = std::max(largest_square_, regrets[i] * regrets[i]);
    }
    double sum = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      // Regrets that cancel leave their rounding, which must not win all the weight. Its usual size
      // is a few ε·√V.
      constexpr double noise = 1e3 * epsilon;
      const bool is_ahead = totals_[i] * std::abs(totals_[i]) > noise * noise * squares_[i];
      sum += shares[i] = is_ahead ? totals_[i] / (squares_[i] + largest_square_) : 0;
    }
    for (double& share : shares) {
      share = sum > 0 && std::isfinite(sum) ? share / sum : 1 / static_cast<double>(shares.size());
    }
  }

  double largest_square_ = 0;
};

}  // namespace

LearnerComponent ml_poly_component() {
  return {"ml_poly",
          "polynomial weights with no rate to tune, on the simplex; full information",
          {},
          make_learner<MlPoly>};
}

}  // namespace permulearn::detail
