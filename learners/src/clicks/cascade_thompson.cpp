// Thompson sampling for the cascade model. For an item with S clicks in N looks, it ranks by a
// fresh draw from
//
//     Beta(1 + S, 1 + N − S).
#include "built_in.hpp"
#include "clicks/cascade_learner.hpp"

namespace permulearn::detail {
namespace {

class CascadeThompson final : public CascadeLearner {
public:
  CascadeThompson(const Parameters& /*parameters*/, const Game& game) : CascadeLearner(game) {}

private:
  void score(Random& random) override {
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      scores_[i] = random.beta(1 + clicks_[i], 1 + looks_[i] - clicks_[i]);
    }
  }
};

}  // namespace

LearnerComponent cascade_thompson_component() {
  return {"cascade_thompson",
          "Thompson sampling for the cascade model; clicks",
          {},
          make_learner<CascadeThompson>};
}

}  // namespace permulearn::detail
