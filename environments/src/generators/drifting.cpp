// Coins whose means swing between `low` and `high` as sine waves, evenly out of phase.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "built_in.hpp"
#include "generators/generator.hpp"

namespace permulearn::detail {
namespace {

class DriftingCoins final : public Coins {
public:
  DriftingCoins(const Parameters& parameters, const Game& game, Random& random)
      : Coins(std::vector<double>(game.polytope.items())),
        low_(parameters.number("low")),
        high_(parameters.number("high")),
        period_(parameters.number_or("period", 2 * static_cast<double>(game.rounds))),
        phases_(means_.size()) {
    require_rising_spread(parameters);
    for (std::size_t i = 0; i < phases_.size(); ++i) {
      phases_[i] = angle_of(static_cast<double>(i) / static_cast<double>(phases_.size()));
    }
    random.shuffle(phases_);
  }

private:
  struct Angle {
    double sine;
    double cosine;
  };

  static Angle angle_of(double turns) {
    return {std::sin(2 * std::numbers::pi * turns), std::cos(2 * std::numbers::pi * turns)};
  }

  void move_means(std::int64_t round, Random& /*random*/) override {
    const Angle now = angle_of(static_cast<double>(round) / period_);
    for (std::size_t i = 0; i < means_.size(); ++i) {
      const double wave = now.sine * phases_[i].cosine + now.cosine * phases_[i].sine;
      means_[i] = std::clamp(low_ + (high_ - low_) * (1 + wave) / 2, low_, high_);
    }
  }

  double low_;
  double high_;
  double period_;
  std::vector<Angle> phases_;
};

}  // namespace

EnvironmentComponent drifting_component() {
  std::vector<Parameter> parameters = spread_parameters();
  parameters.push_back(
      Parameter::number("period",
                        "rounds in one swing; auto: twice the run, which reverses the ranking")
          .at_least(1)
          .or_auto());
  return {"drifting", "coins whose best ranking changes slowly", parameters,
          make_environment<Generator<DriftingCoins>>};
}

}  // namespace permulearn::detail
