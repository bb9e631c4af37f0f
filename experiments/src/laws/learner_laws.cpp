// The laws that every learner must keep.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "config/fit.hpp"
#include "games/linear/scripted_losses.hpp"
#include "laws/laws.hpp"
#include "permulearn/core/detail/lists.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/learners/learners.hpp"
#include "run/ledger.hpp"
#include "run/simulation.hpp"
#include "support/statistics.hpp"

namespace permulearn::detail {
namespace {

/// Enough for every built-in learner to halve uniform's regret on four items.
constexpr std::int64_t long_rounds = 20'000;

/// A run of a trial ended with an error.
struct CannotPlay : std::runtime_error {
  CannotPlay(const std::string& how, bool is_beyond)
      : std::runtime_error(how), is_beyond_config(is_beyond) {}
  /// The learner itself refused a horizon or a round that its config does not ask for.
  bool is_beyond_config;
};

class Trial {
public:
  /// A click learner meets the config's own model, `clicks`. Others meet scripted losses.
  Trial(Parameters parameters, Game game, std::shared_ptr<const ClickModel> clicks,
        const CheckHooks& hooks)
      : parameters_(std::move(parameters)),
        game_(std::move(game)),
        clicks_(std::move(clicks)),
        hooks_(hooks),
        config_rounds_(game_.rounds) {
    const auto affordable = static_cast<std::int64_t>(200'000 / game_.polytope.items());
    game_.rounds = std::clamp<std::int64_t>(affordable, 50, 2000);
  }

  /// A learner may be sized for its config's rounds, and is then tried on those. Says if so.
  std::string fit_rounds() {
    try {
      play(*usual(), 0);
    } catch (const CannotPlay& error) {
      if (error.is_beyond_config && config_rounds_ <= long_rounds) {
        const std::int64_t refused = std::exchange(game_.rounds, config_rounds_);
        return "for the config's " + std::to_string(config_rounds_) + " rounds. It cannot play " +
               std::to_string(refused) + ": " + error.what();
      }
    }
    return {};
  }

  void plays_vertices() const {
    play(*usual(), 0, [&](const RoundView& round) {
      if (!game_.polytope.is_vertex(round.vertex)) {
        fail_law("in round " + std::to_string(round.round) + " it played " + text_of(round.vertex) +
                 ", which is no permutation of the weights");
      }
    });
  }

  // Σ(vᵢ − xᵢ) is a martingale whose steps have variance at most (c₁ − xᵢ)(xᵢ − cₙ). By Freedman's
  // inequality, a right learner passes the limit once in a million trials.
  void keeps_its_mean() const {
    const double top = game_.polytope.weights().front();
    const double bottom = game_.polytope.weights().back();
    std::vector<double> drift(items());
    std::vector<double> variance(items());
    for (std::size_t repetition = 0; repetition < 10; ++repetition) {
      play(*usual(), repetition, [&](const RoundView& round) {
        if (round.mean.empty()) {
          throw DoesNotApply{"it declares no mean"};
        }
        if (!game_.polytope.contains(round.mean, 1e-9)) {
          fail_law("in round " + std::to_string(round.round) + " its mean " + text_of(round.mean) +
                   " is outside the polytope");
        }
        for (std::size_t i = 0; i < items(); ++i) {
          drift[i] += round.vertex[i] - round.mean[i];
          variance[i] += std::abs((top - round.mean[i]) * (round.mean[i] - bottom));
        }
      });
    }
    const double log_odds = std::log(2e6 * static_cast<double>(items()));
    for (std::size_t i = 0; i < items(); ++i) {
      const double limit =
          std::sqrt(2 * variance[i] * log_odds) + (top - bottom) * log_odds + 1e-9 * std::abs(top);
      if (!(std::abs(drift[i]) <= limit)) {
        fail_law("item " + std::to_string(i + 1) + " got " + format_number(std::round(drift[i])) +
                 " more weight in all than its declared means add up to; chance explains at most " +
                 format_number(std::ceil(limit)));
      }
    }
  }

  void repeats_with_its_seed() const {
    const std::vector<double> first = plays_of_a_run();
    require_same_plays(
        first, plays_of_a_run(),
        "two runs with one seed; take all randomness from the generator that play is "
        "given, and keep no state outside the learner");
  }

  // Runs go on side by side, so state that a constructor resets would still pass the law before.
  void keeps_its_state_to_itself() const {
    const std::vector<double> alone = plays_of_a_run();
    const auto environment = usual(true);
    const auto other = make_fitting_learner(parameters_, game_, *environment);
    Random random(2);
    const auto ledger = open_ledger(game_, *environment, random, other->feedback());
    Stepper stepper(*other, game_.polytope, Random(3));
    const std::vector<double> in_company = plays_of_a_run([&](const RoundView& /*round*/) {
      stepper.begin(ledger->begin_round());
      ledger->settle(stepper.play());
      stepper.deliver(stepper.round());
    });
    require_same_plays(
        alone, in_company,
        "a run on its own and one beside another learner of its kind; keep no state in "
        "static or global variables, or in its class");
  }

  void beats_uniform() const {
    if (game_.polytope.distinct_weights() == 1 || game_.losses.width() == 0 ||
        parameters_.type() == "uniform") {
      throw DoesNotApply{"there is nothing to beat"};
    }
    if (clicks_) {
      try {
        beats_uniform_on_clicks();
      } catch (const CannotPlay& error) {
        throw DoesNotApply{std::string("it cannot play a long game of four items: ") +
                           error.what()};
      }
      return;
    }
    if (items() > 4) {
      try {
        easy_trial().halves_uniforms_regret();
        return;
      } catch (const CannotPlay&) {
        // It is sized for its config's items.
      }
    }
    try {
      long_trial().halves_uniforms_regret();
    } catch (const CannotPlay& error) {
      if (error.is_beyond_config) {
        throw DoesNotApply{"it cannot play " + std::to_string(long_rounds) +
                           " rounds: " + error.what()};
      }
      throw;
    }
  }

  void keeps_its_bound() const {
    if (clicks_) {
      throw DoesNotApply{"no bound is drawn under clicks"};
    }
    const std::int64_t third = game_.rounds / 3;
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
      keeps_its_bound_on(name, script);
    }
  }

private:
  std::size_t items() const { return game_.polytope.items(); }
  static std::string text_of(ConstVector values) {
    return Value(std::vector<double>(values.begin(), values.end())).to_string();
  }

  std::shared_ptr<const Environment> usual(bool is_reversed = false) const {
    if (clicks_) {
      return clicks_;
    }
    return std::make_shared<Scripted>(items(), sloped_coins(items(), is_reversed));
  }

  RunRecord play(const Environment& environment, std::size_t repetition,
                 const std::function<void(const RoundView&)>& on_round = {}) const {
    std::int64_t round = 0;
    SimulationHooks hooks;
    hooks.on_round = on_round;
    hooks.on_progress = [&](std::int64_t) { hooks_.poll ? hooks_.poll() : void(); };
    hooks.on_failure = [&](std::int64_t failed) { round = failed; };
    try {
      const auto learner = make_fitting_learner(parameters_, game_, environment);
      return simulate(game_, environment, *learner, 1, repetition, hooks);
    } catch (const BrokenLaw&) {
      throw;
    } catch (const BrokenRule&) {
      throw CannotPlay(describe_failure(round), false);
    } catch (const InputError&) {
      // Within a round, it is the projection that refuses the learner's point.
      throw CannotPlay(describe_failure(round), round == 0 && game_.rounds != config_rounds_);
    } catch (const std::exception&) {
      if (hooks_.is_interruption && hooks_.is_interruption()) {
        throw;
      }
      throw CannotPlay(describe_failure(round),
                       round == 0 ? game_.rounds != config_rounds_ : round > config_rounds_);
    }
  }

  std::vector<double> plays_of_a_run(
      const std::function<void(const RoundView&)>& on_round = {}) const {
    std::vector<double> plays;
    play(*usual(), 0, [&](const RoundView& round) {
      plays.insert(plays.end(), round.vertex.begin(), round.vertex.end());
      if (on_round) {
        on_round(round);
      }
    });
    return plays;
  }

  void require_same_plays(const std::vector<double>& first, const std::vector<double>& second,
                          const std::string& runs) const {
    const auto same =
        std::mismatch(first.begin(), first.end(), second.begin()).first - first.begin();
    if (const std::int64_t round = same / static_cast<std::int64_t>(items()) + 1;
        round <= game_.rounds) {
      fail_law("its plays differ in round " + std::to_string(round) + " of " + runs);
    }
  }

  /// Many rounds, and the learner's own rate for them.
  Trial long_trial() const {
    Spec named = parameters_.to_spec();
    for (const Parameter& declared : learners().entry(parameters_.type()).parameters) {
      if (declared.name == "eta" && declared.takes_auto) {
        named.set("eta", "auto");
      }
    }
    Trial easy = *this;
    easy.parameters_ = learners().resolve(named);
    easy.game_.rounds = long_rounds;
    return easy;
  }

  /// On four items, with weights of the same kind.
  Trial easy_trial() const {
    Trial easy = long_trial();
    const ConstVector c = game_.polytope.weights();
    const std::size_t n = items();
    easy.game_.polytope = is_permutahedron(game_.polytope)
                              ? Polytope({4, 3, 2, 1})
                              : Polytope({c[0], c[1], c[n - 2], c[n - 1]});
    return easy;
  }

  void halves_uniforms_regret() const {
    for (const bool is_reversed : {false, true}) {
      double uniform_loss = 0;
      const RunRecord record = play(*usual(is_reversed), 0, [&](const RoundView& round) {
        for (const double loss : round.losses) {
          uniform_loss += game_.polytope.mean_weight() * loss;
        }
      });
      const double share =
          record.curves[Metric::regret].back() / (uniform_loss - record.best_fixed_loss);
      const std::string found = "on " + std::to_string(items()) +
                                " coins with means from 0.1 to 0.9, its regret after " +
                                std::to_string(game_.rounds) + " rounds is " +
                                format_number(std::round(100 * share)) + "% of uniform's";
      // Chance takes uniform play itself only a few percent past 100.
      if (0.5 < share && share <= 1.1 && !has_time_to_learn()) {
        throw DoesNotApply{"it plays only games too large to tell by: " + found};
      }
      if (!(share <= 0.5)) {
        fail_law(found + "; at most 50% is expected");
      }
    }
  }

  /// Under partial feedback the regret grows with the items. Exp3's bound, 2√(Tn ln n), is a
  /// quarter of uniform's regret at 16; and a bandit's is larger by a power of n.
  bool has_time_to_learn() const {
    const Feedback feedback = learners().make(parameters_, game_)->feedback();
    return feedback == Feedback::full || items() <= (feedback == Feedback::semi_bandit ? 16U : 4U);
  }

  void beats_uniform_on_clicks() const {
    Trial easy = long_trial();
    const std::size_t slots = std::min<std::size_t>(2, count_slots(game_.polytope));
    easy.game_.polytope = polytopes().make(spec("top_k_ranking", {{"k", slots}}), 4);
    easy.clicks_ = easy_click_model(slots, !clicks_->examination().empty());
    Trial uniform = easy;
    uniform.parameters_ = learners().resolve("uniform");
    // Each repetition deals the items anew, so no fixed list is good in all.
    for (std::size_t repetition = 0; repetition < 6; ++repetition) {
      const auto regret_of = [&](const Trial& trial) {
        return trial.play(*easy.clicks_, repetition).curves[Metric::pseudo_regret].back();
      };
      if (const double share = regret_of(easy) / regret_of(uniform); !(share <= 0.5)) {
        fail_law("on 4 items with attractions from 0.1 to 0.7, its pseudo-regret after " +
                 std::to_string(easy.game_.rounds) + " rounds is " +
                 format_number(std::round(100 * share)) +
                 "% of uniform's; at most 50% is expected");
      }
    }
  }

  void keeps_its_bound_on(const std::string& name, const LossScript& script) const {
    const std::vector<std::int64_t> rounds = checkpoints(game_.rounds);
    std::vector<RunningMean> regrets(rounds.size());
    std::vector<double> bounds;
    for (std::size_t repetition = 0; repetition < 8; ++repetition) {
      const RunRecord record = play(Scripted(items(), script), repetition);
      bounds = record.curves[Metric::bound];
      if (bounds.empty()) {
        throw DoesNotApply{"it states no bound"};
      }
      const bool has_mean = !record.curves[Metric::expected_regret].empty();
      for (std::size_t i = 0; i < rounds.size(); ++i) {
        regrets[i].add(record.curves[has_mean ? Metric::expected_regret : Metric::regret][i]);
      }
    }
    for (std::size_t i = 0; i < rounds.size(); ++i) {
      if (!(regrets[i].mean() <=
            bounds[i] * (1 + 1e-9) + 4 * regrets[i].standard_error().value_or(0))) {
        fail_law("on " + name + ", its regret after round " + std::to_string(rounds[i]) + " is " +
                 format_number(regrets[i].mean()) + ", above its bound of " +
                 format_number(bounds[i]));
      }
    }
  }

  Parameters parameters_;
  Game game_;
  std::shared_ptr<const ClickModel> clicks_;
  const CheckHooks& hooks_;
  std::int64_t config_rounds_;
};

}  // namespace

std::vector<Verdict> check_learner(const std::string& label, const Parameters& learner,
                                   const Game& game, std::shared_ptr<const ClickModel> clicks,
                                   const CheckHooks& hooks) {
  using Law = std::pair<const char*, void (Trial::*)() const>;
  constexpr std::array laws{Law{"plays its declared mean", &Trial::keeps_its_mean},
                            Law{"repeats with its seed", &Trial::repeats_with_its_seed},
                            Law{"keeps its state to itself", &Trial::keeps_its_state_to_itself},
                            Law{"beats uniform", &Trial::beats_uniform},
                            Law{"keeps its bound", &Trial::keeps_its_bound}};
  Trial trial(learner, game, std::move(clicks), hooks);
  std::string limit;
  const auto plays_vertices = [&] {
    limit = trial.fit_rounds();
    trial.plays_vertices();
  };
  std::vector verdicts{try_law(label, "plays vertices", plays_vertices, hooks)};
  if (verdicts[0].kind == Verdict::Kind::fails) {
    return verdicts;  // The other laws are about a learner that plays the game.
  }
  verdicts[0].detail = limit;
  for (const Law& law : laws) {
    verdicts.push_back(try_law(
        label, law.first, [&] { (trial.*law.second)(); }, hooks));
  }
  return verdicts;
}

}  // namespace permulearn::detail
