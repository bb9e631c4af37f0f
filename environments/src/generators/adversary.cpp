// Gives loss 1 to the items that the learner's last play weighted above the mean.
#include <algorithm>

#include "built_in.hpp"
#include "generators/generator.hpp"

namespace permulearn::detail {
namespace {

class Adversary final : public Episode {
public:
  Adversary(const Parameters& /*parameters*/, const Game& game, Random& /*random*/)
      : mean_weight_(game.polytope.mean_weight()), losses_(game.polytope.items()) {}

  void next(Random& /*random*/, Vector losses) override {
    std::copy(losses_.begin(), losses_.end(), losses.begin());
  }
  void react(ConstVector vertex) override {
    std::transform(vertex.begin(), vertex.end(), losses_.begin(),
                   [&](double weight) { return weight > mean_weight_ ? 1.0 : 0.0; });
  }

private:
  double mean_weight_;
  std::vector<double> losses_;
};

}  // namespace

EnvironmentComponent adversary_component() {
  return {"adversary",
          "punishes the items that the last play favoured",
          {items_parameter()},
          make_environment<Generator<Adversary>>};
}

}  // namespace permulearn::detail
