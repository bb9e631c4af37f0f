#include "output/standings.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "support/json.hpp"

namespace permulearn::detail {
namespace {

/// The size of the totals that a regret is the difference of.
double size_of_totals(const Value& result) {
  // A market's loss is the logarithm of a ratio near 1, so its rounding is that of 1 in each round.
  const double ratios = mean_of(result, "wealth") || out_of_range(result, "wealth") != nullptr
                            ? member(result, "rounds").number()
                            : 0;
  return std::abs(mean_of(result, "loss").value_or(0)) +
         std::abs(mean_of(result, "best_fixed_loss").value_or(0)) + ratios;
}

/// A relative error. A learner's state gathers its roundings over the rounds, up to this.
constexpr double state_rounding = 1e-9;
constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// A relative error. The best vertex's loss drops out of a difference between learners, but not of
/// a regret. It comes from plain sums over the rounds, each of whose steps may lose half a unit in
/// the last place.
double rounding_of_sums(const Value& result) {
  return member(result, "rounds").number() * epsilon / 4;
}

/// Flags each regret that is 0 but for rounding, and whose standard error is too.
void flag_zeros(Value& result) {
  // The sums' worst case is seldom met, and over millions of rounds it would hide a true regret.
  const double of_sums = std::min(rounding_of_sums(result), 1e-12) * size_of_totals(result);
  for (const Metric& metric : std::span(metrics).first(Metric::bound)) {
    const std::optional<double> mean = mean_of(result, metric.name);
    if (!mean || metric.is_outcome) {
      continue;
    }
    Value estimate = member(result, metric.name);
    const Value& error = member(estimate, "stderr");
    const double size = std::max(std::abs(*mean), error.is_null() ? 0 : error.number());
    if (size > 0 && size <= rounding_of(result, metric) + of_sums) {
      estimate.set("is_zero", true);
      result.set(metric.name, std::move(estimate));
    }
  }
}

/// Less is better. A wealth goes by its logarithm, so that one out of range has its place too.
std::optional<double> cost_of(const Value& result, const Metric& metric) {
  if (const Value* far = out_of_range(result, metric.name)) {
    return -member(*far, "log10").number() * std::numbers::ln10;
  }
  std::optional<double> mean = mean_of(result, metric.name);
  if (mean && metric.is_logarithmic) {
    mean = std::log(*mean);
  }
  return mean && metric.is_gain ? -*mean : mean;
}

/// Learners of one repetition face the same losses, so their differences vary less than they do.
RunningMean paired_difference(const std::vector<double>& own, const std::vector<double>& best,
                              double rounding) {
  RunningMean difference;
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (const double gap = own[i] - best[i]; !std::isnan(gap)) {
      difference.add(std::abs(gap) <= rounding ? 0 : gap);
    }
  }
  return difference;
}

/// A tie is not worse than the best by more than the reach of its paired 95% interval.
Value describe_difference(const RunningMean& difference, const Metric& metric) {
  const std::optional<double> error = difference.standard_error();
  const double multiplier = error ? t95(difference.count()) : 0;
  const double worse_by = metric.is_gain ? -difference.mean() : difference.mean();
  return Value::Object{{"mean", difference.mean()},
                       {"stderr", error ? Value(*error) : Value()},
                       {"t95", error ? Value(multiplier) : Value()},
                       {"is_tie", worse_by <= multiplier * error.value_or(0)}};
}

bool is_only_a_bound(const Value& result, const Metric& metric) {
  const Value* far = out_of_range(result, metric.name);
  return far != nullptr && !member(*far, "is_exact").flag();
}

/// Null if the two have no repetition in common.
Value difference_between(const std::vector<LearnerResult>& results, const Value::List& entries,
                         std::size_t own, std::size_t best, std::size_t which) {
  const Metric& metric = metrics[which];
  const bool is_shown = out_of_range(entries[own], metric.name) == nullptr &&
                        out_of_range(entries[best], metric.name) == nullptr;
  const RunningMean difference =
      is_shown ? paired_difference(results[own].finals[which], results[best].finals[which],
                                   rounding_of(entries[best], metric))
               : paired_difference(results[own].log_wealths.of(which),
                                   results[best].log_wealths.of(which), state_rounding);
  if (difference.count() == 0) {
    return {};
  }
  Value described = describe_difference(difference, metric);
  described.set("best", member(entries[best], "learner"));
  if (!is_shown) {
    described.set("mean", {});
    described.set("stderr", {});
  }
  if (is_only_a_bound(entries[own], metric)) {
    described.set("is_tie", false);
  }
  return described;
}

}  // namespace

std::optional<double> mean_of(const Value& result, const char* name) {
  const Value* estimate = result.find(name);
  const Value* mean = estimate != nullptr ? estimate->find("mean") : nullptr;
  return mean != nullptr && mean->is_number() ? std::optional(mean->number()) : std::nullopt;
}

// A learner's total is a compensated sum, and so as good as each round's loss. That takes a few
// roundings from the projection, and those of a sum of n terms, which add up as a random walk does.
double rounding_of(const Value& result, const Metric& metric) {
  const double of_round = (4 + std::sqrt(member(result, "items").number())) * epsilon;
  return state_rounding * std::abs(mean_of(result, metric.name).value_or(0)) +
         (metric.is_outcome ? 0 : of_round * size_of_totals(result));
}

bool is_shown_as_zero(const Value& estimate) { return estimate.find("is_zero") != nullptr; }

bool is_surely_positive(const Value& result, const Metric& regret) {
  return mean_of(result, regret.name).value_or(0) >
         rounding_of(result, regret) + rounding_of_sums(result) * size_of_totals(result);
}

std::vector<std::size_t> find_leaders(const std::vector<const Value*>& results,
                                      const Metric& metric) {
  const Value& best = *std::ranges::min(results, {}, [&](const Value* result) {
    return cost_of(*result, metric).value_or(HUGE_VAL);
  });
  const double least = cost_of(best, metric).value_or(0);
  const double limit = least + (metric.is_logarithmic ? state_rounding : rounding_of(best, metric));
  std::vector<std::size_t> leaders;
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (cost_of(*results[i], metric).value_or(HUGE_VAL) <= limit &&
        !is_only_a_bound(*results[i], metric)) {
      leaders.push_back(i);
    }
  }
  const auto shows_zero = [&](const Value& result) {
    const std::optional<double> mean = mean_of(result, metric.name);
    return mean && !metric.is_outcome &&
           (*mean == 0 || is_shown_as_zero(member(result, metric.name)));
  };
  // Beside huge totals, rounding can reach the digits that a table shows.
  const double unseen = state_rounding * (metric.is_logarithmic ? 1 : std::abs(least));
  const auto first = std::ranges::find_if(leaders, [&](std::size_t i) {
    return cost_of(*results[i], metric) <= least + unseen ||
           (shows_zero(*results[i]) && shows_zero(best));
  });
  if (first != leaders.end()) {
    std::rotate(leaders.begin(), first, first + 1);
  }
  return leaders;
}

void add_standings(const std::vector<LearnerResult>& results, Value::List& entries) {
  std::ranges::for_each(entries, flag_zeros);
  std::vector<const Value*> all(entries.size());
  std::ranges::transform(entries, all.begin(), [](const Value& entry) { return &entry; });
  std::vector<Value> differences(entries.size(), Value::Object());
  for (std::size_t which = 0; which < Metric::bound; ++which) {
    const Metric& metric = metrics[which];
    const std::vector<std::size_t> leaders = find_leaders(all, metric);
    for (std::size_t own = 0; own < entries.size() && !leaders.empty(); ++own) {
      if (!cost_of(entries[own], metric)) {
        continue;
      }
      if (Value difference = difference_between(results, entries, own, leaders[0], which);
          !difference.is_null()) {
        differences[own].set(metric.name, std::move(difference));
      }
    }
  }
  for (std::size_t own = 0; own < entries.size(); ++own) {
    entries[own].set("difference_from_best", std::move(differences[own]));
  }
}

}  // namespace permulearn::detail
