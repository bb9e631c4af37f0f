#include "output/standings.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace permulearn::detail {
namespace {

/// A relative error. A learner's state gathers its roundings over the rounds, up to this.
constexpr double state_rounding = 1e-9;
constexpr double epsilon = std::numeric_limits<double>::epsilon();

double mean_of(const std::optional<Estimate>& estimate) { return estimate ? estimate->mean : 0; }

/// The size of the totals that a regret is the difference of.
double size_of_totals(const Result& result) {
  // A market's loss is the logarithm of a ratio near 1, so its rounding is that of 1 in each round.
  const double ratios = result.has(Metric::wealth) ? result.size("rounds") : 0;
  return std::abs(mean_of(result.loss)) + std::abs(mean_of(result.best_fixed_loss)) + ratios;
}

/// A relative error. The best vertex's loss drops out of a difference between learners, but not of
/// a regret. It comes from plain sums over the rounds, each of whose steps may lose half a unit in
/// the last place.
double rounding_of_sums(const Result& result) { return result.size("rounds") * epsilon / 4; }

/// The most that rounding alone sets this result's metric apart from that of an equal learner. Its
/// total is a compensated sum, and so as good as each round's loss. That takes a few roundings from
/// the projection, and those of a sum of n terms, which add up as a random walk does.
double rounding_of(const Result& result, std::size_t metric) {
  const double of_round = (4 + std::sqrt(result.size("items"))) * epsilon;
  return state_rounding * std::abs(mean_of(result.estimates[metric])) +
         (metrics[metric].is_outcome ? 0 : of_round * size_of_totals(result));
}

/// Flags each regret that is 0 but for rounding, and whose standard error is too.
void flag_zeros(Result& result) {
  // The sums' worst case is seldom met, and over millions of rounds it would hide a true regret.
  const double of_sums = std::min(rounding_of_sums(result), 1e-12) * size_of_totals(result);
  for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
    if (auto& regret = result.estimates[metric]; regret && !metrics[metric].is_outcome) {
      const double size = std::max(std::abs(regret->mean), regret->error.value_or(0));
      regret->is_zero = size > 0 && size <= rounding_of(result, metric) + of_sums;
    }
  }
}

/// Less is better, and infinite if the result lacks the metric. A wealth goes by its logarithm, so
/// that one out of range has its place too.
double cost_of(const Result& result, std::size_t metric) {
  if (const auto& far = result.out_of_range[metric]) {
    return -far->log10 * std::numbers::ln10;
  }
  const double mean = mean_of(result.estimates[metric]);
  const double size = metrics[metric].is_logarithmic ? std::log(mean) : mean;
  return !result.has(metric) ? HUGE_VAL : (metrics[metric].is_gain ? -size : size);
}

bool is_only_a_bound(const Result& result, std::size_t metric) {
  const auto& far = result.out_of_range[metric];
  return far && !far->is_exact;
}

/// A tie is not worse than the best by more than the reach of its paired 95% interval.
bool is_tie(const Difference& difference, std::size_t metric, double rounding = 0) {
  const double worse_by = (metrics[metric].is_gain ? -1 : 1) * difference.mean.value_or(HUGE_VAL);
  return worse_by <= difference.t95.value_or(0) * difference.error.value_or(0) + rounding;
}

/// Each repetition's last value, or its logarithm.
std::vector<double> finals_of(const LearnerResult& result, const Result& entry, std::size_t metric,
                              bool as_logs) {
  if (const auto& far = entry.out_of_range[metric]) {
    return far->logs;
  }
  std::vector<double> finals = result.finals[metric];
  if (as_logs) {
    std::ranges::transform(finals, finals.begin(), [](double last) {
      return std::log(std::max(last, std::numeric_limits<double>::min()));
    });
  }
  return finals;
}

/// Learners of one repetition face the same losses, so their differences vary less than they do.
/// Adds nothing if the two have no repetition in common.
void add_difference(const std::vector<LearnerResult>& results, std::span<Result> entries,
                    std::size_t own, std::size_t best, std::size_t metric) {
  const bool is_far = entries[own].out_of_range[metric] || entries[best].out_of_range[metric];
  const double rounding = is_far ? state_rounding : rounding_of(entries[best], metric);
  const std::vector<double> own_finals = finals_of(results[own], entries[own], metric, is_far);
  const std::vector<double> best_finals = finals_of(results[best], entries[best], metric, is_far);
  RunningMean gaps;
  for (std::size_t i = 0; i < own_finals.size(); ++i) {
    if (const double gap = own_finals[i] - best_finals[i]; !std::isnan(gap)) {
      gaps.add(std::abs(gap) <= rounding ? 0 : gap);
    }
  }
  if (gaps.count() == 0) {
    return;
  }
  Difference difference{entries[best].learner, gaps.mean(), gaps.standard_error(),
                        gaps.count() > 1 ? std::optional(t95(gaps.count())) : std::nullopt};
  entries[own].is_tie[metric] =
      is_tie(difference, metric) && !is_only_a_bound(entries[own], metric);
  if (is_far) {
    difference.mean = difference.error = std::nullopt;
  }
  entries[own].difference_from_best[metric] = difference;
}

}  // namespace

bool is_surely_positive(const Result& result, std::size_t regret) {
  return mean_of(result.estimates[regret]) >
         rounding_of(result, regret) + rounding_of_sums(result) * size_of_totals(result);
}

std::vector<std::size_t> find_leaders(const std::vector<const Result*>& results,
                                      std::size_t metric) {
  const bool is_logarithmic = metrics[metric].is_logarithmic;
  const Result& best = *std::ranges::min(
      results, {}, [&](const Result* result) { return cost_of(*result, metric); });
  const double least = cost_of(best, metric);
  const double limit = least + (is_logarithmic ? state_rounding : rounding_of(best, metric));
  std::vector<std::size_t> leaders;
  for (std::size_t i = 0; i < results.size() && best.has(metric); ++i) {
    if (cost_of(*results[i], metric) <= limit && !is_only_a_bound(*results[i], metric)) {
      leaders.push_back(i);
    }
  }
  const auto shows_zero = [&](const Result& result) {
    const auto& regret = result.estimates[metric];
    return regret && !metrics[metric].is_outcome && (regret->mean == 0 || regret->is_zero);
  };
  // Beside huge totals, rounding can reach the digits that a table shows.
  const double unseen = state_rounding * (is_logarithmic ? 1 : std::abs(least));
  const auto first = std::ranges::find_if(leaders, [&](std::size_t i) {
    return cost_of(*results[i], metric) <= least + unseen ||
           (shows_zero(*results[i]) && shows_zero(best));
  });
  if (first != leaders.end()) {
    std::rotate(leaders.begin(), first, first + 1);
  }
  return leaders;
}

void add_standings(const std::vector<LearnerResult>& results, std::span<Result> entries) {
  std::ranges::for_each(entries, flag_zeros);
  std::vector<const Result*> all(entries.size());
  std::ranges::transform(entries, all.begin(), [](const Result& entry) { return &entry; });
  for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
    const std::vector<std::size_t> leaders = find_leaders(all, metric);
    for (std::size_t own = 0; own < entries.size() && !leaders.empty(); ++own) {
      if (entries[own].has(metric)) {
        add_difference(results, entries, own, leaders[0], metric);
      }
    }
  }
}

void judge_older_differences(Summary& summary) {
  // Such a summary ranked wealths without those that were out of range, and so names no best.
  const bool lacks_a_wealth = std::ranges::any_of(summary.results, [](const Result& result) {
    return !result.baselines.empty() && !result.has(Metric::rmse) &&
           !result.has(Metric::mean_loss) &&
           mean_of(result.estimates[Metric::wealth_after_fees]) < least_shown_wealth;
  });
  for (Result& result : summary.results) {
    for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
      if (auto& difference = result.difference_from_best[metric];
          difference && !result.is_tie[metric]) {
        result.is_tie[metric] = is_tie(*difference, metric, rounding_of(result, metric));
        if (lacks_a_wealth && metrics[metric].is_logarithmic) {
          difference.reset();
        }
      }
    }
  }
}

}  // namespace permulearn::detail
