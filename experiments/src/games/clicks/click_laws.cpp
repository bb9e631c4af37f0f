// The laws that every click model must keep, and that which a click learner must.
#include <algorithm>
#include <cmath>

#include "games/clicks/click_kind.hpp"
#include "games/clicks/click_ledger.hpp"
#include "laws/learner_laws.hpp"
#include "permulearn/core/detail/lists.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/environments/detail/click_models.hpp"
#include "permulearn/learners/learners.hpp"

namespace permulearn::detail {
namespace {

/// By Hoeffding's inequality, so many steps of mean 0, each within a range of `width`, add up to
/// more than this less than once in a million trials.
double reach_of_chance(double steps, double width) {
  return width * std::sqrt(steps * std::log(2 * odds_of_false_alarm) / 2);
}

class ModelTrial {
public:
  /// It shows as many lists as a learner's longest trial, but of at most 2·10⁷ items in all.
  ModelTrial(const ClickModel& model, const Game& game, const CheckHooks& hooks)
      : model_(model),
        game_(game),
        hooks_(hooks),
        slots_(count_slots(game.polytope)),
        rounds_(std::clamp<std::size_t>(20'000'000 / game.polytope.items(), 50, 20'000)) {}

  void repeats_with_its_seed() const {
    const auto clicks_of_a_run = [&] {
      std::vector<double> all;
      show_lists([&](const Observation& seen, const ClickLedger&) {
        all.insert(all.end(), seen.clicks().begin(), seen.clicks().end());
      });
      return all;
    };
    if (const std::vector<double> first = clicks_of_a_run(); first != clicks_of_a_run()) {
      fail_law(
          "two runs with one seed give other clicks on the same lists; take all randomness from "
          "the generator that the model is given, and keep no state outside the episode");
    }
  }

  // Lists of high and of low reward are summed apart, since over all lists errors can cancel.
  void pays_its_reward() const {
    std::vector<std::pair<double, double>> rounds;
    show_lists([&](const Observation& seen, const ClickLedger& ledger) {
      rounds.emplace_back(stated(ledger.reward()), -seen.paid());
    });
    std::ranges::stable_sort(rounds, {}, &std::pair<double, double>::first);
    const std::size_t half = rounds.size() / 2;
    for (const auto part : {std::span(rounds).first(half), std::span(rounds).subspan(half)}) {
      double rewards = 0;
      double clicks = 0;
      for (const auto& [reward, clicked] : part) {
        rewards += reward;
        clicks += clicked;
      }
      // Freedman's inequality: clicks lie in [0, k], so their variance is at most k · reward.
      const auto k = static_cast<double>(slots_);
      const double log_odds = std::log(4 * odds_of_false_alarm);
      if (!(std::abs(clicks - rewards) <= std::sqrt(2 * k * rewards * log_odds) + k * log_odds)) {
        fail_law(std::to_string(part.size()) + " random lists got " + format_number(clicks) +
                 " clicks, but their rewards add up to " + format_number(std::round(rewards)) +
                 "; a reward is a list's mean number of clicks");
      }
    }
  }

  void knows_its_best_reward() const {
    show_lists([&](const Observation&, const ClickLedger& ledger) {
      const double reward = stated(ledger.reward());
      if (const double best = stated(ledger.best_reward()); !(reward <= best * (1 + 1e-9))) {
        fail_law("a list has the reward " + format_number(reward) + ", above the best reward of " +
                 format_number(best));
      }
    });
  }

  void keeps_its_examination() const {
    const ConstVector examination = model_.examination();
    if (examination.empty()) {
      throw DoesNotApply{"it states none"};
    }
    // Every slot gets the same items on average, so clicks over κ have one mean in all of them.
    std::vector<double> clicks(slots_);
    show_lists([&](const Observation& seen, const ClickLedger&) {
      std::ranges::transform(clicks, seen.clicks(), clicks.begin(), std::plus<>());
    });
    for (std::size_t slot = 1; slot < slots_; ++slot) {
      const double ratio = examination[slot] / examination[0];
      if (!(std::abs(clicks[slot] - ratio * clicks[0]) <=
            reach_of_chance(static_cast<double>(rounds_), 1 + ratio))) {
        fail_law("on random lists, slot " + std::to_string(slot + 1) + " got " +
                 format_number(clicks[slot]) + " clicks and slot 1 got " +
                 format_number(clicks[0]) + ", but their examination probabilities are " +
                 format_number(examination[slot]) + " and " + format_number(examination[0]));
      }
    }
  }

private:
  static double stated(std::optional<double> reward) {
    if (!reward) {
      throw DoesNotApply{"it does not state it"};
    }
    return *reward;
  }

  void show_lists(const std::function<void(const Observation&, const ClickLedger&)>& see) const {
    Random users(1, 0, Random::Role::environment);
    Random lists(1);
    ClickLedger ledger(game_, model_, users);
    Round seen(Feedback::clicks, game_.polytope.items());
    std::vector<double> vertex(game_.polytope.weights().begin(), game_.polytope.weights().end());
    for (std::size_t round = 0; round < rounds_; ++round) {
      if (round % 256 == 0 && hooks_.poll) {
        hooks_.poll();
      }
      lists.shuffle(vertex);
      seen.facts().vertex = vertex;
      try {
        ledger.settle(seen);
      } catch (const BrokenRule&) {
        fail_law(describe_failure(static_cast<std::int64_t>(round) + 1));
      }
      see(seen, ledger);
    }
  }

  const ClickModel& model_;
  const Game& game_;
  const CheckHooks& hooks_;
  std::size_t slots_;
  std::size_t rounds_;
};

/// On four items far apart, in the position-based model or else the cascade.
void beats_uniform_on_clicks(const Trial& trial, bool has_examination) {
  const std::size_t slots = std::min<std::size_t>(2, count_slots(trial.game.polytope));
  const std::vector<double> attraction{0.7, 0.5, 0.2, 0.1};
  std::vector<double> examination{1, 0.5};
  examination.resize(slots);
  const auto model =
      has_examination ? make_position_based(attraction, examination) : make_cascade(attraction);
  Trial easy = trial.long_trial();
  easy.game.polytope = polytopes().make(spec("top_k_ranking", {{"k", slots}}), 4);
  Trial uniform = easy;
  uniform.parameters = learners().resolve("uniform");
  // Each repetition deals the items anew, so no fixed list is good in all.
  for (std::size_t repetition = 0; repetition < 6; ++repetition) {
    const auto regret_of = [&](const Trial& each) {
      return each.play(ClickKind(*model, *model), repetition).curves[Metric::pseudo_regret].back();
    };
    if (const double share = regret_of(easy) / regret_of(uniform); !(share <= 0.5)) {
      fail_law("on 4 items with attractions from 0.1 to 0.7, its pseudo-regret after " +
               std::to_string(easy.game.rounds) + " rounds is " +
               format_number(std::round(100 * share)) + "% of uniform's; at most 50% is expected");
    }
  }
}

}  // namespace

std::vector<Verdict> ClickKind::check_learner(const Parameters& learner, const Game& game,
                                              const CheckHooks& hooks) const {
  const auto beats_uniform = [&](const Trial& trial) {
    trial.require_something_to_beat();
    try {
      beats_uniform_on_clicks(trial, !model_.examination().empty());
    } catch (const CannotPlay& error) {
      throw DoesNotApply{std::string("it cannot play a long game of four items: ") + error.what()};
    }
  };
  const auto has_no_bound = [](const Trial&) {
    throw DoesNotApply{"no bound is drawn under clicks"};
  };
  return try_learner({learner, game, *this, *this, hooks},
                     {{"beats uniform", beats_uniform}, {"keeps its bound", has_no_bound}});
}

std::vector<Verdict> ClickKind::check_environment(const Game& game, const CheckHooks& hooks) const {
  return try_laws(ModelTrial(model_, game, hooks),
                  {{"repeats with its seed", &ModelTrial::repeats_with_its_seed},
                   {"pays its reward", &ModelTrial::pays_its_reward},
                   {"knows its best reward", &ModelTrial::knows_its_best_reward},
                   {"keeps its examination", &ModelTrial::keeps_its_examination}},
                  hooks);
}

}  // namespace permulearn::detail
