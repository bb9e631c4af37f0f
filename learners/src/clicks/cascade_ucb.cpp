// CascadeUCB1 (Kveton, Szepesvári, Wen and Ashkan 2015). For an item with S clicks in N looks, it
// ranks by
//
//     S/N + √(1.5 ln t / N),
//
// and puts unseen items first.
#include <cmath>

#include "built_in.hpp"
#include "clicks/cascade_learner.hpp"

namespace permulearn::detail {
namespace {

class CascadeUcb final : public CascadeLearner {
public:
  CascadeUcb(const Parameters& /*parameters*/, const Game& game) : CascadeLearner(game) {}

private:
  void score(Random& /*random*/) override {
    const double reach = 1.5 * std::log(round());
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      const double bound = clicks_[i] / looks_[i] + std::sqrt(reach / looks_[i]);
      scores_[i] = looks_[i] == 0 ? HUGE_VAL : bound;
    }
  }
};

}  // namespace

LearnerComponent cascade_ucb_component() {
  return {"cascade_ucb",
          "confidence bounds for the cascade model; clicks",
          {},
          make_learner<CascadeUcb>};
}

}  // namespace permulearn::detail
