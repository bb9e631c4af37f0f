// The laws that every click model must keep, and the model on which learners are tried.
#include <algorithm>
#include <cmath>

#include "games/clicks/click_ledger.hpp"
#include "laws/laws.hpp"
#include "permulearn/core/detail/lists.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/environments/detail/click_models.hpp"

namespace permulearn::detail {
namespace {

/// By Hoeffding's inequality, so many steps of mean 0, each within a range of `width`, add up to
/// more than this less than once in a million trials.
double reach_of_chance(double steps, double width) {
  return width * std::sqrt(steps * std::log(2e6) / 2);
}

class ModelTrial {
public:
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
      const double log_odds = std::log(4e6);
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

}  // namespace

std::shared_ptr<const ClickModel> easy_click_model(std::size_t slots, bool has_examination) {
  const std::vector<double> attraction{0.7, 0.5, 0.2, 0.1};
  std::vector<double> examination{1, 0.5};
  examination.resize(slots);
  return has_examination ? make_position_based(attraction, examination) : make_cascade(attraction);
}

std::vector<Verdict> check_click_model(const std::string& name, const ClickModel& model,
                                       const Game& game, const CheckHooks& hooks) {
  const ModelTrial trial(model, game, hooks);
  return {try_law(
              name, "repeats with its seed", [&] { trial.repeats_with_its_seed(); }, hooks),
          try_law(
              name, "pays its reward", [&] { trial.pays_its_reward(); }, hooks),
          try_law(
              name, "knows its best reward", [&] { trial.knows_its_best_reward(); }, hooks),
          try_law(
              name, "keeps its examination", [&] { trial.keeps_its_examination(); }, hooks)};
}

}  // namespace permulearn::detail
