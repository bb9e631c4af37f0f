// The laws that a learner must keep on losses, which are scripted for the purpose.
#include <algorithm>
#include <cmath>

#include "games/linear/linear_kind.hpp"
#include "laws/learner_laws.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/learners/learners.hpp"
#include "support/statistics.hpp"

namespace permulearn::detail {
namespace {

/// An item's loss in a round, as a share of the range. Its coin is the same in every repetition.
using LossScript = std::function<double(std::int64_t round, std::size_t item, double coin)>;

class Scripted final : public Environment {
public:
  Scripted(std::size_t items, LossScript script) : items_(items), script_(std::move(script)) {}

  std::size_t items() const override { return items_; }
  std::unique_ptr<Episode> start(const Game& game, Random& /*random*/) const override {
    return std::make_unique<Run>(script_, game.losses);
  }

private:
  struct Run final : Episode {
    Run(const LossScript& given, LossRange ends) : script(given), range(ends) {}
    void next(Random& /*random*/, Vector losses) override {
      ++round;
      for (std::size_t item = 0; item < losses.size(); ++item) {
        losses[item] = std::lerp(range.low, range.high, script(round, item, coins.uniform()));
      }
    }

    const LossScript& script;
    LossRange range;
    Random coins{1, 0, Random::Role::environment};
    std::int64_t round = 0;
  };

  std::size_t items_;
  LossScript script_;
};

/// Coins with means from 0.1 to 0.9 along the items, or back.
LossScript sloped_coins(std::size_t items, bool is_reversed = false) {
  return [=](std::int64_t, std::size_t item, double coin) {
    const double along = static_cast<double>(item) / std::max(1.0, static_cast<double>(items) - 1);
    return coin < 0.1 + 0.8 * (is_reversed ? 1 - along : along) ? 1.0 : 0.0;
  };
}

/// On four items, with weights of the same kind.
Trial easy_trial(const Trial& trial) {
  Trial easy = trial.long_trial();
  const ConstVector c = trial.game.polytope.weights();
  const std::size_t n = trial.items();
  easy.game.polytope = is_permutahedron(trial.game.polytope)
                           ? Polytope({4, 3, 2, 1})
                           : Polytope({c[0], c[1], c[n - 2], c[n - 1]});
  return easy;
}

/// Under partial feedback the regret grows with the items. Exp3's bound, 2√(Tn ln n), is a
/// quarter of uniform's regret at 16; and a bandit's is larger by a power of n.
bool has_time_to_learn(const Trial& trial) {
  const Feedback feedback = learners().make(trial.parameters, trial.game)->feedback();
  return feedback == Feedback::full ||
         trial.items() <= (feedback == Feedback::semi_bandit ? 16U : 4U);
}

void halves_uniforms_regret(const Trial& trial) {
  for (const bool is_reversed : {false, true}) {
    double uniform_loss = 0;
    const Scripted coins(trial.items(), sloped_coins(trial.items(), is_reversed));
    const RunRecord record = trial.play(LinearKind(coins), 0, [&](const RoundView& round) {
      for (const double loss : round.losses) {
        uniform_loss += trial.game.polytope.mean_weight() * loss;
      }
    });
    const double share =
        record.curves[Metric::regret].back() / (uniform_loss - record.best_fixed_loss);
    const std::string found = "on " + std::to_string(trial.items()) +
                              " coins with means from 0.1 to 0.9, its regret after " +
                              std::to_string(trial.game.rounds) + " rounds is " +
                              format_number(std::round(100 * share)) + "% of uniform's";
    // Chance takes uniform play itself only a few percent past 100.
    if (0.5 < share && share <= 1.1 && !has_time_to_learn(trial)) {
      throw DoesNotApply{"it plays only games too large to tell by: " + found};
    }
    if (!(share <= 0.5)) {
      fail_law(found + "; at most 50% is expected");
    }
  }
}

void beats_uniform(const Trial& trial) {
  trial.require_something_to_beat();
  if (trial.items() > 4) {
    try {
      halves_uniforms_regret(easy_trial(trial));
      return;
    } catch (const CannotPlay&) {
      // It is sized for its config's items.
    }
  }
  try {
    halves_uniforms_regret(trial.long_trial());
  } catch (const CannotPlay& error) {
    if (error.is_beyond_config) {
      throw DoesNotApply{"it cannot play " + std::to_string(Trial::long_rounds) +
                         " rounds: " + error.what()};
    }
    throw;
  }
}

void keeps_its_bound_on(const Trial& trial, const std::string& name, const LossScript& script) {
  const std::vector<std::int64_t> rounds = checkpoints(trial.game.rounds);
  std::vector<RunningMean> regrets(rounds.size());
  std::vector<double> bounds;
  for (std::size_t repetition = 0; repetition < 8; ++repetition) {
    const RunRecord record = trial.play(LinearKind(Scripted(trial.items(), script)), repetition);
    bounds = record.curves[Metric::bound];
    if (bounds.empty()) {
      throw DoesNotApply{"it states no bound"};
    }
    const bool has_mean = !record.curves[Metric::expected_regret].empty();
    for (std::size_t i = 0; i < rounds.size(); ++i) {
      regrets[i].add(record.curves[has_mean ? Metric::expected_regret : Metric::regret][i]);
    }
  }
  // The bound is on the mean, which may lie some standard errors from that of eight runs.
  for (std::size_t i = 0; i < rounds.size(); ++i) {
    if (!(regrets[i].mean() <=
          bounds[i] * (1 + 1e-9) + 4 * regrets[i].standard_error().value_or(0))) {
      fail_law("on " + name + ", its regret after round " + std::to_string(rounds[i]) + " is " +
               format_number(regrets[i].mean()) + ", above its bound of " +
               format_number(bounds[i]));
    }
  }
}

void keeps_its_bound(const Trial& trial) {
  const std::int64_t third = trial.game.rounds / 3;
  const std::vector<std::pair<std::string, LossScript>> sequences{
      {"fair coins", [](std::int64_t, std::size_t, double coin) { return coin < 0.5 ? 1 : 0; }},
      {"one good item", [](std::int64_t, std::size_t item, double) { return item == 1 ? 0 : 1; }},
      {"losses that punish the leader",
       [](std::int64_t round, std::size_t item, double) {
         return (round + static_cast<std::int64_t>(item)) % 2 == 0 ? 0 : (round == 1 ? 0.5 : 1);
       }},
      {"a late reversal", [=](std::int64_t round, std::size_t item, double) {
         return (item % 2 == 0) == (round <= third) ? 0 : 1;
       }}};
  for (const auto& [name, script] : sequences) {
    keeps_its_bound_on(trial, name, script);
  }
}

}  // namespace

std::vector<Verdict> LinearKind::check_learner(const Parameters& learner, const Game& game,
                                               const CheckHooks& hooks) const {
  const std::size_t items = game.polytope.items();
  const Scripted coins(items, sloped_coins(items));
  const Scripted reversed(items, sloped_coins(items, true));
  return try_learner({learner, game, LinearKind(coins), LinearKind(reversed), hooks},
                     {{"beats uniform", beats_uniform}, {"keeps its bound", keeps_its_bound}});
}

}  // namespace permulearn::detail
