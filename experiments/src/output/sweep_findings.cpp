#include "output/sweep_findings.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "config/labels.hpp"
#include "output/standings.hpp"
#include "output/sweep_grid.hpp"
#include "permulearn/core/detail/text.hpp"
#include "store/metrics.hpp"
#include "support/json.hpp"
#include "support/log.hpp"
#include "support/statistics.hpp"

namespace permulearn::detail {
namespace {

using Series = std::vector<std::pair<double, double>>;

/// The swept keys that change what a learner plays. A back-end changes only its time.
std::vector<std::size_t> own_keys(const Plan& plan, const SweepGrid& grid, std::size_t learner) {
  std::vector<std::size_t> keys;
  for (std::size_t key = 0; key < grid.keys(); ++key) {
    const std::string& name = plan.swept_keys[key];
    bool is_own = false;
    for (std::size_t point = 0;
         point < plan.points.size() && !is_own && name.starts_with("learners.") &&
         name.find("backend") == std::string::npos;
         ++point) {
      is_own = plan.points[point].learners[learner].to_spec() !=
               plan.points[grid.rewound(point, key)].learners[learner].to_spec();
    }
    if (is_own) {
      keys.push_back(key);
    }
  }
  return keys;
}

/// By the first metric that the learner has at any of the points.
std::pair<const Metric*, Points> find_best_points(const SweepGrid& grid, const Points& points,
                                                  std::size_t learner) {
  std::vector<const Value*> results(points.size());
  std::ranges::transform(points, results.begin(),
                         [&](std::size_t point) { return &grid.result(point, learner); });
  for (const Metric& metric : std::span(metrics).first(Metric::bound)) {
    if (Points leaders = find_leaders(results, metric); !leaders.empty()) {
      std::ranges::transform(leaders, leaders.begin(), [&](std::size_t i) { return points[i]; });
      return {&metric, leaders};
    }
  }
  return {};
}

/// Nothing lies beyond 0, for a rate or a share.
bool is_at_edge(const Value& value, const Value::List& tried) {
  if (!value.is_number() || value.number() == 0) {
    return false;
  }
  const auto has = [&](auto compare) {
    return std::ranges::any_of(tried, [&](const Value& each) {
      return each.is_number() && compare(each.number(), value.number());
    });
  };
  return has(std::less<>()) != has(std::greater<>());
}

/// The median time of each back-end against the size, by rising size. Swept back-ends that share a
/// label go by their settings.
std::map<std::string, Series> times_along(const SweepGrid& grid, const Points& points,
                                          std::size_t learner, const std::string& size) {
  const auto drives = [](const Value& cost) { return cost.find("max_difference") == nullptr; };
  std::map<std::string, std::set<std::string>> drivers;
  for (const std::size_t point : points) {
    for (const auto& [label, cost] : member(grid.result(point, learner), "projection").object()) {
      if (drives(cost)) {
        drivers[label].insert(grid.backend(point, learner));
      }
    }
  }
  std::map<std::string, std::map<double, double>> times;
  for (const std::size_t point : points) {
    const Value& result = grid.result(point, learner);
    for (const auto& [label, cost] : member(result, "projection").object()) {
      if (const double ns = member(cost, "p50_ns").number(); ns > 0) {
        const bool is_shared = drives(cost) && drivers[label].size() > 1;
        times[is_shared ? grid.swept_backend(point, learner) : label].emplace(
            member(result, size).number(), ns);
      }
    }
  }
  std::map<std::string, Series> found;
  for (const auto& [backend, by_size] : times) {
    found[backend].assign(by_size.begin(), by_size.end());
  }
  return found;
}

/// `faster` is the faster at the largest size, by `speedup`. Its `from` is the least size from
/// which it stays so, `after` the size tried before that, and `estimate` where the two lines cross
/// on log-log axes.
std::optional<Value::Object> compare_times(const std::pair<const std::string, Series>& first,
                                           const std::pair<const std::string, Series>& second) {
  Series log_ratios;
  for (const auto& [size, ns] : first.second) {
    const auto other = std::ranges::find(second.second, size, &Series::value_type::first);
    if (other != second.second.end()) {
      log_ratios.emplace_back(size, std::log(ns / other->second));
    }
  }
  if (log_ratios.size() < 2 || log_ratios.back().second == 0) {
    return std::nullopt;
  }
  const double last = log_ratios.back().second;
  auto from = log_ratios.end() - 1;
  while (from != log_ratios.begin() && (from - 1)->second * last > 0) {
    --from;
  }
  Value after;
  Value estimate;
  if (from != log_ratios.begin()) {
    const auto [size, log_ratio] = *(from - 1);
    after = static_cast<std::int64_t>(size);
    estimate =
        std::llround(size * std::pow(from->first / size, log_ratio / (log_ratio - from->second)));
  }
  return Value::Object{{"faster", (last < 0 ? first : second).first},
                       {"slower", (last < 0 ? second : first).first},
                       {"from", static_cast<std::int64_t>(from->first)},
                       {"after", after},
                       {"estimate", estimate},
                       {"speedup", std::exp(std::abs(last))}};
}

/// Calls visit(head, learner, points, size) for each line of points along a key that sets a size.
/// `head` begins an entry about it. The keys `alongside` vary within a line too.
template <class Visit>
void for_each_line(const Plan& plan, const SweepGrid& grid,
                   const std::vector<std::size_t>& alongside, Visit visit) {
  for (std::size_t key = 0; key < grid.keys(); ++key) {
    const std::string size = grid.size_set_by(key);
    if (size.empty()) {
      continue;
    }
    std::vector<std::size_t> free = alongside;
    free.push_back(key);
    for (const Points& points : grid.slices(free)) {
      if (size == "distinct_weights" && !grid.counts_weights(key, points)) {
        continue;
      }
      for (std::size_t learner = 0; learner < plan.labels.size(); ++learner) {
        visit(Value(Value::Object{{"learner", plan.labels[learner]},
                                  {"sweep", grid.values(points[0], free, false)},
                                  {"against", plan.swept_keys[key]},
                                  {"size", size}}),
              learner, points, size);
      }
    }
  }
}

}  // namespace

Value::List find_best_settings(const Plan& plan, const Value::List& results) {
  constexpr std::size_t most_warnings = 10;
  const SweepGrid grid(plan, results);
  Value::List found;
  std::set<std::string> warnings;
  for (std::size_t learner = 0; learner < plan.labels.size(); ++learner) {
    const std::vector<std::size_t> keys = own_keys(plan, grid, learner);
    for (const Points& points : keys.empty() ? std::vector<Points>() : grid.slices(keys)) {
      const auto [metric, leaders] = find_best_points(grid, points, learner);
      if (leaders.empty()) {
        continue;
      }
      const std::size_t best = leaders[0];
      const Value::Object setting = grid.values(best, keys, true);
      Value::List ties;
      for (const std::size_t point : std::span(leaders).subspan(1)) {
        ties.emplace_back(grid.values(point, keys, true));
      }
      Value::List edges;
      for (const auto& [key, value] : setting) {
        // Where another value does as well, nothing says that a better one lies beyond.
        const bool has_equal = std::ranges::any_of(
            ties,
            [&key = key, &value = value](const Value& tie) { return member(tie, key) != value; });
        if (has_equal || !is_at_edge(value, member(member(plan.config, "sweep"), key).list())) {
          continue;
        }
        edges.emplace_back(key);
        const std::string best_value = join(
            {"the best", key, "of", quote(plan.labels[learner]), "is", show_swept(value)}, " ");
        if (warnings.size() < most_warnings && warnings.insert(best_value).second) {
          log_warning(best_value +
                      ", at the edge of the grid; a better one may lie beyond, so widen the sweep");
        }
      }
      const Value& estimate = member(grid.result(best, learner), metric->name);
      const auto part = [&](const char* name) {
        return estimate.is_null() ? Value() : member(estimate, name);
      };
      found.emplace_back(Value::Object{{"learner", plan.labels[learner]},
                                       {"sweep", grid.values(best, keys, false)},
                                       {"setting", setting},
                                       {"metric", metric->name},
                                       {"mean", part("mean")},
                                       {"stderr", part("stderr")},
                                       {"ties", ties},
                                       {"at_edge", edges}});
      if (is_shown_as_zero(estimate)) {
        found.back().set("is_zero", true);
      }
      if (const Value* far = out_of_range(grid.result(best, learner), metric->name)) {
        found.back().set("out_of_range", *far);
      }
    }
  }
  return found;
}

Value::List fit_growth(const Plan& plan, const Value::List& results) {
  const SweepGrid grid(plan, results);
  Value::List found;
  const auto add = [&](Value entry, const char* metric, const Series& series) {
    // A regret of 0 or less has no logarithm, and leaving it out would bias the slope.
    const bool has_slope =
        std::ranges::any_of(series, [&](auto point) { return point.first != series[0].first; });
    if (has_slope && std::ranges::all_of(series, [](auto point) { return point.second > 0; })) {
      const PowerLaw law = fit_power_law(series);
      entry.set("metric", metric);
      entry.set("exponent", law.exponent);
      entry.set("stderr", law.standard_error ? Value(*law.standard_error) : Value());
      found.push_back(std::move(entry));
    }
  };
  for_each_line(
      plan, grid, {},
      [&](Value head, std::size_t learner, const Points& points, const std::string& size) {
        for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
          Series series;
          for (const std::size_t point : points) {
            const Value& result = grid.result(point, learner);
            if (const std::optional<double> mean = mean_of(result, metrics[metric].name);
                mean && !metrics[metric].is_outcome) {
              series.emplace_back(member(result, size).number(),
                                  is_surely_positive(result, metrics[metric]) ? *mean : 0);
            }
          }
          add(head, metrics[metric].name, series);
        }
        for (const auto& [backend, times] : times_along(grid, points, learner, size)) {
          head.set("backend", backend);
          add(head, "projection_ns", times);
        }
      });
  return found;
}

Value::List find_crossovers(const Plan& plan, const Value::List& results) {
  const SweepGrid grid(plan, results);
  std::vector<std::size_t> backend_keys;
  for (std::size_t key = 0; key < grid.keys(); ++key) {
    if (within_backend(plan.swept_keys[key])) {
      backend_keys.push_back(key);
    }
  }
  Value::List found;
  for_each_line(
      plan, grid, backend_keys,
      [&](const Value& head, std::size_t learner, const Points& points, const std::string& size) {
        if (size == "rounds") {
          return;
        }
        const std::map<std::string, Series> times = times_along(grid, points, learner, size);
        for (auto first = times.begin(); first != times.end(); ++first) {
          for (auto second = std::next(first); second != times.end(); ++second) {
            if (const std::optional<Value::Object> verdict = compare_times(*first, *second)) {
              Value::Object entry = head.object();
              entry.insert(entry.end(), verdict->begin(), verdict->end());
              found.emplace_back(std::move(entry));
            }
          }
        }
      });
  return found;
}

}  // namespace permulearn::detail
