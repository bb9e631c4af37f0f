#include "output/summarize.hpp"

#include <algorithm>

#include "output/standings.hpp"
#include "run/game_kind.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

Value t95_of(std::size_t count) { return count < 2 ? Value() : Value(t95(count)); }

Value quartiles_of(const Timings& timings) {
  const Quartiles ns = timings.quartiles();
  return timings.count == 0
             ? Value()
             : Value::Object{{"p25_ns", ns[0]}, {"p50_ns", ns[1]}, {"p75_ns", ns[2]}};
}

Value summarize_backends(const LearnerResult& result) {
  Value::Object backends;
  for (const LearnerResult::BackendResult& backend : result.backends) {
    const ProjectionCost& cost = backend.cost;
    Value entry = Value::Object{{"method", cost.method},
                                {"warm_start", cost.warm_start},
                                {"mean_ns", cost.timings.mean_ns()},
                                {"p25_ns", cost.timings.quantile_ns(0.25)},
                                {"p50_ns", cost.timings.quantile_ns(0.5)},
                                {"p75_ns", cost.timings.quantile_ns(0.75)},
                                {"p99_ns", cost.timings.quantile_ns(0.99)},
                                {"max_ns", cost.timings.max_ns},
                                {"projections", cost.timings.count},
                                {"timed", cost.timings.count - cost.untimed},
                                {"pools", cost.work.pools},
                                {"evaluations", cost.work.evaluations},
                                {"visits", cost.work.visits},
                                {"sorts", cost.work.sorts},
                                {"warm_starts", cost.work.warm_starts}};
    if (cost.is_compared) {
      entry.set("max_difference", cost.max_difference);
    }
    if (Value sorts = quartiles_of(cost.sampler_sorts); !sorts.is_null()) {
      sorts.set("mean_ns", cost.sampler_sorts.mean_ns());
      sorts.set("sorts", cost.sampler_sorts.count - cost.sampler_work.warm_starts);
      sorts.set("warm_starts", cost.sampler_work.warm_starts);
      entry.set("sampler_sort", std::move(sorts));
    }
    backends.emplace_back(cost.label, std::move(entry));
  }
  return backends;
}

/// The names of the items that the best vertex weights, from the top.
Value name_best_ranking(const SweepPoint& point, const LearnerResult& result) {
  if (result.best_ranking.empty()) {
    return {};
  }
  const std::vector<std::string> names = point.environment->item_names();
  const ConstVector c = point.game.polytope.weights();
  Value::List ranking;
  for (std::size_t rank = 0; rank < c.size() && (c[rank] != 0 || c.back() != 0); ++rank) {
    ranking.emplace_back(names.at(result.best_ranking.at(rank)));
  }
  return ranking;
}

/// Null unless every run kept its weights.
Value name_final_weights(const SweepPoint& point, const LearnerResult& result) {
  if (result.loss.count() == 0 || result.final_weights.runs() != result.loss.count()) {
    return {};
  }
  std::vector<std::uint32_t> items = result.final_weights.heaviest(ItemNames::most_named);
  if (result.has_ranks) {
    std::sort(items.begin(), items.end());
  }
  const ItemNames names(*point.environment, result.has_ranks);
  Value::Object named;
  for (const std::uint32_t item : items) {
    named.emplace_back(names[item], result.final_weights.of(item));
  }
  return named;
}

}  // namespace

Value::List summarize_point(const Plan& plan, const SweepPoint& point,
                            const std::vector<LearnerResult>& results) {
  Value::List entries;
  for (const LearnerResult& result : results) {
    const std::size_t learner = entries.size();
    Value parameters = point.learners[learner].to_spec();
    if (!result.settled_parameters.empty()) {
      const Value settled = parse_json({"a stored run", result.settled_parameters, {}});
      for (const auto& [key, value] : settled.object()) {
        parameters.set(key, value);
      }
    }
    Value entry;
    entry.set("learner", plan.labels[learner]);
    entry.set("parameters", std::move(parameters));
    entry.set("sweep", point.swept);
    entry.set("polytope", point.polytope_text);
    entry.set("environment", point.environment_text);
    entry.set("items", point.game.polytope.items());
    entry.set("distinct_weights", point.game.polytope.distinct_weights());
    entry.set("rounds", point.game.rounds);
    entry.set("repetitions", result.loss.count());
    entry.set("t95", t95_of(result.loss.count()));
    entry.set("loss", estimate_of(result.loss));
    entry.set("expected_loss",
              estimate_of(result.expected_loss, result.has(Metric::expected_regret)));
    entry.set("best_fixed_loss", estimate_of(result.best_fixed_loss, result.has(Metric::regret)));
    for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
      entry.set(metrics[metric].name,
                estimate_of(result.curves[metric].back(), result.has(metric)));
    }
    entry.set("bound", result.has(Metric::bound) ? Value(result.curves[Metric::bound].back().mean())
                                                 : Value());
    result.log_wealths.describe_in(entry);
    entry.set("best_ranking", name_best_ranking(point, result));
    entry.set("final_weights", name_final_weights(point, result));
    entry.set("baselines", {});
    entry.set("tomorrow", {});
    point.kind->describe(result, entry);
    entry.set("round_ns", estimate_of(result.round_ns));
    entry.set("round_quartiles", quartiles_of(result.round_timings));
    entry.set("projection", summarize_backends(result));
    entry.set("failed_runs", result.failed_runs);
    entry.set("first_failure", result.failed_runs > 0 ? Value(result.first_failure) : Value());
    entries.push_back(std::move(entry));
  }
  add_standings(results, entries);
  return entries;
}

}  // namespace permulearn::detail
