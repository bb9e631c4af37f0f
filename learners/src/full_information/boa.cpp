// Bernstein online aggregation (Wintenberger 2017), as R's opera runs it. With V the sum of an
// item's squared instant regrets r,
//
//     η = 1/√(2.2 V),    R += r − ηr²,    x ∝ η·exp(ηR).
//
// An item whose V is still 0 keeps the weight 1/n, and the others share the rest.
#include <algorithm>

#include "built_in.hpp"
#include "full_information/regret_learner.hpp"

namespace permulearn::detail {
namespace {

class Boa final : public RegretLearner {
public:
  Boa(const Parameters& /*parameters*/, const Game& game) : RegretLearner(game) {}

private:
  void update(ConstVector regrets, Vector shares) override {
    double top = -HUGE_VAL;
    double moving = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      squares_[i] += regrets[i] * regrets[i];
      if (squares_[i] > 0) {
        const double eta = 1 / std::sqrt(2.2 * squares_[i]);
        totals_[i] += regrets[i] * (1 - eta * regrets[i]);
        shares[i] = eta * totals_[i];
        top = std::max(top, shares[i]);
        ++moving;
      }
    }
    double sum = 0;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      sum += shares[i] = squares_[i] > 0 ? std::exp(shares[i] - top) / std::sqrt(squares_[i]) : 0;
    }
    const auto n = static_cast<double>(shares.size());
    for (std::size_t i = 0; i < shares.size(); ++i) {
      shares[i] = (squares_[i] > 0 ? shares[i] / sum * moving : 1) / n;
    }
  }
};

}  // namespace

LearnerComponent boa_component() {
  return {"boa",
          "Bernstein aggregation with no rate to tune, on the simplex; full information",
          {},
          make_learner<Boa>};
}

}  // namespace permulearn::detail
