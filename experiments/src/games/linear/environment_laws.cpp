// The laws that every source of losses must keep.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "games/linear/linear_kind.hpp"
#include "laws/laws.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

/// The environment against random plays, in one repetition of the config's game after another.
class Course {
public:
  Course(const Environment& environment, const Game& game, std::uint64_t seed,
         const CheckHooks& hooks)
      : environment_(environment),
        game_(game),
        hooks_(hooks),
        seed_(seed),
        vertex_(game.polytope.weights().begin(), game.polytope.weights().end()) {}

  void step() {
    if (round % 256 == 0 && hooks_.poll) {
      hooks_.poll();
    }
    if (!episode_ || round == game_.rounds) {
      episode_.reset();
      random_ = Random(seed_, repetitions_++, Random::Role::environment);
      episode_ = environment_.start(game_, random_);
      losses.assign(vertex_.size(), 0);
      round = 0;
    }
    ++round;
    try {
      episode_->next(random_, losses);
      const ConstVector stated = episode_->means();
      means.assign(stated.begin(), stated.end());
      if (!means.empty() && means.size() != losses.size()) {
        refuse_length("the mean loss", means.size(), losses.size());
      }
      if (shows_plays) {
        plays_.shuffle(vertex_);
        episode_->react(vertex_);
      }
    } catch (const std::exception&) {
      if (hooks_.is_interruption && hooks_.is_interruption()) {
        throw;
      }
      fail_law(describe_failure(round));
    }
  }

  bool shows_plays = true;
  std::int64_t round = 0;
  std::vector<double> losses;
  std::vector<double> means;

private:
  const Environment& environment_;
  const Game& game_;
  const CheckHooks& hooks_;
  std::uint64_t seed_;
  std::uint32_t repetitions_ = 0;
  Random random_{0};
  Random plays_{1};
  std::unique_ptr<Episode> episode_;
  std::vector<double> vertex_;
};

/// Steps D in [−1, 1] whose mean is 0, given the past. For 0 < λ < 1, ln(1 + λD) ≥ λD − ψD² with
/// ψ = −ln(1 − λ) − λ. So exp(λΣD − ψΣD²) stays below the martingale Π(1 + λD), which by Ville's
/// inequality reaches K with probability at most 1/K. The same holds for −D.
struct Drift {
  /// λ = 1/2, 1/4, …; the last suits the least drift that 20,000 rounds can show.
  static constexpr int rates = 6;

  void add(double step) {
    ++steps;
    sum += step;
    squares += step * step;
  }
  double log_evidence() const {
    double most = 0;
    for (int i = 1; i <= rates; ++i) {
      const double rate = std::ldexp(1, -i);
      most = std::max(most, rate * std::abs(sum) + (std::log1p(-rate) + rate) * squares);
    }
    return most;
  }

  double steps = 0;
  double sum = 0;
  double squares = 0;
};

class SourceTrial {
public:
  /// It plays as long as a learner's longest trial, but for at most 2·10⁷ losses and 200 starts.
  SourceTrial(const Environment& environment, const Game& game, const CheckHooks& hooks)
      : environment_(environment),
        game_(game),
        hooks_(hooks),
        items_(game.polytope.items()),
        rounds_(std::min(
            std::clamp<std::int64_t>(20'000'000 / static_cast<std::int64_t>(items_), 50, 20'000),
            200 * game.rounds)) {}

  void stays_in_its_range() const {
    const LossRange range = game_.losses;
    // A mean is computed, and perhaps in single precision. A run takes no loss outside the range.
    const double rounding =
        std::numeric_limits<float>::epsilon() * std::max(-range.low, range.high);
    Course course = open(1);
    const auto require_inside = [&](ConstVector values, const std::string& what, double slack) {
      if (const auto item = find_outside(values, {range.low - slack, range.high + slack})) {
        fail_law("in round " + std::to_string(course.round) + ", the " + what + " of item " +
                 std::to_string(*item + 1) + " is " + format_number(values[*item]) +
                 ", outside its range [" + format_number(range.low) + ", " +
                 format_number(range.high) +
                 "]; declare a range that holds every loss (in a Python class, set `low` and "
                 "`high`)");
      }
    };
    for (std::int64_t t = 0; t < rounds_; ++t) {
      course.step();
      require_inside(course.losses, "loss", 0);
      require_inside(course.means, "mean", rounding);
    }
  }

  void repeats_with_its_seed() const {
    require_same_losses({},
                        "two runs with one seed, so learners would meet different ones; take all "
                        "randomness from the generator that it is given");
  }

  // Runs go on side by side, so state that a start resets would still pass the law before.
  void keeps_its_state_to_itself() const {
    Course other = open(2);
    require_same_losses([&] { other.step(); },
                        "a run on its own and one beside another; keep no state in static or "
                        "global variables, or in its class");
  }

  void ignores_the_plays() const {
    if (!environment_.ignores_plays()) {
      throw DoesNotApply{"it does not promise to"};
    }
    require_same_losses(
        {}, "a run that shows it the plays and one that does not; let its `ignores_plays` be false",
        false);
  }

  // A loss that lies a share d of the range from its mean has a probability of at most 1 − d.
  void varies_with_its_seed() const {
    double log_chance = 0;
    Course first = open(1);
    Course second = open(2);
    for (std::int64_t t = 0; t < short_rounds(); ++t) {
      first.step();
      second.step();
      if (first.losses != second.losses) {
        return;
      }
      double furthest = 0;
      for (std::size_t i = 0; i < first.means.size(); ++i) {
        furthest = std::max(furthest, std::abs(deviation(first, i)));
      }
      log_chance += std::log1p(-furthest);
    }
    if (log_chance < -std::log(odds_of_false_alarm)) {
      fail_law(
          "its losses scatter around its means, but are the same under two seeds, so repetitions "
          "would be copies; take all randomness from the generator that it is given");
    }
    throw DoesNotApply{
        "its losses are the same under two seeds, which is right unless they are meant to be "
        "random"};
  }

  // Errors can cancel over all rounds, so some parts of them are summed apart.
  void keeps_its_means() const {
    constexpr std::array parts{
        "rounds", "rounds in which its mean was high", "rounds in which its mean was low",
        "rounds in the first half of a run", "rounds in the second half of a run"};
    const double limit = std::log(odds_of_false_alarm * 2 * Drift::rates * parts.size() *
                                  static_cast<double>(items_));
    std::vector<std::array<Drift, parts.size()>> drifts(items_);
    std::vector<double> stated_totals(items_);
    Course course = open(1);
    for (std::int64_t t = 1; t <= rounds_; ++t) {
      course.step();
      if (course.means.empty()) {
        throw DoesNotApply{"it states none"};
      }
      const bool is_early = 2 * course.round <= std::min(game_.rounds, rounds_);
      for (std::size_t i = 0; i < items_; ++i) {
        stated_totals[i] += course.means[i];
        const bool is_high = course.means[i] * static_cast<double>(t) >= stated_totals[i];
        for (const std::size_t part : {0, is_high ? 1 : 2, is_early ? 3 : 4}) {
          drifts[i][part].add(deviation(course, i));
        }
      }
    }
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (std::size_t i = 0; i < items_; ++i) {
        if (const Drift& drift = drifts[i][part]; !(drift.log_evidence() <= limit)) {
          const double excess = drift.sum / drift.steps * game_.losses.width();
          fail_law("over " + format_number(drift.steps) + ' ' + parts[part] +
                   ", the loss of item " + std::to_string(i + 1) + " was on average " +
                   format_number(std::abs(excess)) + (excess > 0 ? " above" : " below") +
                   " its stated mean, which chance does not explain; state the mean of the losses "
                   "just given");
        }
      }
    }
  }

private:
  Course open(std::uint64_t seed) const { return {environment_, game_, seed, hooks_}; }
  /// For the laws that compare runs, where a fault shows at once.
  std::int64_t short_rounds() const { return rounds_ / 10; }

  /// An item's loss less its mean, as a share of the range.
  double deviation(const Course& course, std::size_t item) const {
    const double width = game_.losses.width();
    return width > 0 ? std::clamp((course.losses[item] - course.means[item]) / width, -1.0, 1.0)
                     : 0;
  }

  void require_same_losses(const std::function<void()>& meanwhile, const std::string& runs,
                           bool shows_second_plays = true) const {
    std::vector<std::vector<double>> alone;
    for (Course first = open(1); std::ssize(alone) < short_rounds();) {
      first.step();
      alone.push_back(first.losses);
    }
    Course second = open(1);
    second.shows_plays = shows_second_plays;
    for (const std::vector<double>& losses : alone) {
      second.step();
      if (second.losses != losses) {
        fail_law("its losses differ in round " + std::to_string(second.round) + " of " + runs);
      }
      if (meanwhile) {
        meanwhile();
      }
    }
  }

  const Environment& environment_;
  const Game& game_;
  const CheckHooks& hooks_;
  std::size_t items_;
  std::int64_t rounds_;
};

}  // namespace

std::vector<Verdict> LinearKind::check_environment(const Game& game,
                                                   const CheckHooks& hooks) const {
  return try_laws(SourceTrial(environment(), game, hooks),
                  {{"stays in its range", &SourceTrial::stays_in_its_range, true},
                   {"repeats with its seed", &SourceTrial::repeats_with_its_seed},
                   {"keeps its state to itself", &SourceTrial::keeps_its_state_to_itself},
                   {"ignores the plays", &SourceTrial::ignores_the_plays},
                   {"varies with its seed", &SourceTrial::varies_with_its_seed},
                   {"keeps its means", &SourceTrial::keeps_its_means}},
                  hooks);
}

}  // namespace permulearn::detail
