// Coins whose means are dealt anew at set times.
#include <algorithm>

#include "built_in.hpp"
#include "generators/generator.hpp"

namespace permulearn::detail {
namespace {

constexpr std::int64_t default_segments = 4;

class SwitchingCoins final : public Coins {
public:
  static constexpr bool has_segments = true;

  SwitchingCoins(const Parameters& parameters, const Game& game, Random& random)
      : Coins(deal_even_means(parameters, game.polytope.items(), random)), before_(means_) {
    if (parameters.has("times")) {
      for (const Value& time : parameters["times"].list()) {
        if (!times_.empty() && time.integer() <= times_.back()) {
          throw InputError("times", time.to_string() + " is out of order; list rising rounds");
        }
        times_.push_back(time.integer());
      }
      return;
    }
    const std::int64_t segments = std::min(parameters.integer("segments"), game.rounds);
    for (std::int64_t segment = 1; segment < segments; ++segment) {
      times_.push_back(1 + game.rounds * segment / segments);
    }
  }

  static std::vector<std::string> advice(const Parameters& parameters, const Game& game) {
    const std::int64_t segments = parameters.integer("segments");
    const std::string rounds = "the " + std::to_string(game.rounds) + " rounds";
    std::vector<std::string> warnings;
    if (!parameters.has("times")) {
      if (segments > std::max(game.rounds, default_segments)) {
        warnings.push_back("\"segments\": " + std::to_string(segments) + " is more than " + rounds +
                           ", so each round is a segment; give fewer");
      }
      return warnings;
    }
    if (segments != default_segments) {
      warnings.push_back(is_overridden(parameters, "segments", "times"));
    }
    for (const Value& time : parameters["times"].list()) {
      if (time.integer() > game.rounds) {
        warnings.push_back("\"times\": " + time.to_string() + " lies beyond " + rounds +
                           ", so it has no effect; leave it out, or raise \"rounds\"");
        break;
      }
    }
    return warnings;
  }

  bool starts_segment() const override { return has_switched_; }

private:
  void move_means(std::int64_t round, Random& random) override {
    has_switched_ = next_ < times_.size() && times_[next_] == round;
    if (!has_switched_) {
      return;
    }
    ++next_;
    before_ = means_;
    const bool can_change =
        std::adjacent_find(means_.begin(), means_.end(), std::not_equal_to<>()) != means_.end();
    while (can_change && means_ == before_) {
      random.shuffle(means_);
    }
  }

  std::vector<double> before_;
  std::vector<std::int64_t> times_;
  std::size_t next_ = 0;
  bool has_switched_ = false;
};

}  // namespace

EnvironmentComponent switching_component() {
  std::vector<Parameter> parameters = spread_parameters();
  parameters.push_back(Parameter::integer("segments", "how many equally long segments")
                           .at_least(1)
                           .at_most(1e6)
                           .defaults_to(default_segments));
  parameters.push_back(
      Parameter::integer("times", "the first round of each later segment, in place of segments")
          .at_least(2)
          .list()
          .optional());
  return {"switching", "coins whose best ranking changes at set times", parameters,
          make_environment<Generator<SwitchingCoins>>};
}

}  // namespace permulearn::detail
