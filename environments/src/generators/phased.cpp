// Zimmert, Luo and Wei's trap for learners that trust the means to stay: the good items keep their
// lead, but all losses jump between near 1 and near 0, in ever longer phases.
#include <algorithm>
#include <cmath>

#include "built_in.hpp"
#include "generators/generator.hpp"

namespace permulearn::detail {
namespace {

class PhasedCoins final : public Coins {
public:
  PhasedCoins(const Parameters& parameters, const Game& game, Random& random)
      : Coins(std::vector<double>(game.polytope.items())),
        gap_(parameters.number("gap")),
        is_good_(means_.size()) {
    const std::size_t half = (means_.size() + 1) / 2;
    const auto good =
        static_cast<std::size_t>(parameters.number_or("good", static_cast<double>(half)));
    if (good > means_.size()) {
      throw InputError("good", std::to_string(good) + " is more than the " +
                                   std::to_string(means_.size()) + " items; give fewer");
    }
    std::fill_n(is_good_.begin(), good, 1);
    random.shuffle(is_good_);
  }

private:
  void move_means(std::int64_t round, Random& /*random*/) override {
    // A phase ends at 1.1⁵ ≈ 1.6 times the round at which it began.
    const bool is_high = static_cast<std::int64_t>(std::log(round) / std::log(1.1)) % 10 < 5;
    if (round == 1 || is_high != was_high_) {
      for (std::size_t i = 0; i < means_.size(); ++i) {
        means_[i] = is_good_[i] != 0 ? (is_high ? 1 - gap_ : 0) : (is_high ? 1 : gap_);
      }
    }
    was_high_ = is_high;
  }

  double gap_;
  std::vector<char> is_good_;
  bool was_high_ = false;
};

}  // namespace

EnvironmentComponent phased_component() {
  return {"phased",
          "coins whose means all jump, while the good items keep their lead",
          {items_parameter(),
           Parameter::integer("good", "how many items are good; auto: half").at_least(0).or_auto(),
           probability_parameter("gap", "the good items' lead").defaults_to(0.125)},
          make_environment<Generator<PhasedCoins>>};
}

}  // namespace permulearn::detail
