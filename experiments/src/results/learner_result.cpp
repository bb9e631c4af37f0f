#include "results/learner_result.hpp"

#include <algorithm>

#include "support/csv_text.hpp"

namespace permulearn::detail {
namespace {

constexpr std::size_t most_runs_with_quartiles = 101;

/// Runs differ only in whether they left projections to PAV.
std::string join_methods(const std::string& first, const std::string& second) {
  const std::string& other = first == "pav" ? second : first;
  return first == second || other.ends_with("+pav") ? other : other + "+pav";
}

}  // namespace

Value estimate_of(const RunningMean& values, bool is_defined) {
  if (!is_defined || values.count() == 0) {
    return {};
  }
  const std::optional<double> error = values.standard_error();
  return Value::Object{{"mean", values.mean()}, {"stderr", error ? Value(*error) : Value()}};
}

LearnerResult::LearnerResult(const Plan& plan, const SweepPoint& at, std::size_t learner,
                             const Journal& journal)
    : point(at), prefix(csv_prefix(at.swept) + csv_cell(plan.labels[learner]) + ',') {
  for (const std::int64_t round : checkpoints(point.game.rounds)) {
    rounds.push_back(std::to_string(round) + ',');
  }
  curves.fill(std::vector<RunningMean>(rounds.size()));
  finals.fill(std::vector<double>(point.repetitions, std::nan("")));
  const LogWealths no_wealths(point);
  log_wealths = no_wealths;
  for (std::size_t repetition = 0; repetition < point.repetitions; ++repetition) {
    RunRecord record = decode(journal.read(point.run_of(learner, repetition)));
    if (record.failure.empty()) {
      add_weights(record, point.game.polytope);
      add_baselines(record, repetition, no_wealths);
      add(std::move(record), repetition);
    } else if (failed_runs++ == 0) {
      first_failure = record.failure;
    }
  }
}

std::optional<Quartiles> LearnerResult::BackendResult::quartiles_at(std::size_t checkpoint) const {
  Quartiles medians{};
  std::array<float, most_runs_with_quartiles> times{};
  for (std::size_t quartile = 0; quartile < medians.size(); ++quartile) {
    auto end = times.begin();
    for (const std::vector<float>& run : runs_quartiles) {
      if (const float ns = run[3 * checkpoint + quartile]; !std::isnan(ns)) {
        *end++ = ns;
      }
    }
    if (end == times.begin()) {
      return std::nullopt;
    }
    // The lower of two middle values, since a preemption only ever adds time.
    const auto middle = times.begin() + (end - times.begin() - 1) / 2;
    std::nth_element(times.begin(), middle, end);
    medians[quartile] = *middle;
  }
  return medians;
}

void LearnerResult::add_weights(const RunRecord& record, const Polytope& polytope) {
  if (record.final_weights.items.empty()) {
    return;
  }
  has_ranks = record.has_ranks;
  final_weights.add(polytope, record.final_weights.items, record.final_weights.weights);
  if (const std::size_t width = record.weights.items.size() / curves[0].size(); width > 0) {
    weights.resize(curves[0].size());
    for (std::size_t i = 0; i < weights.size(); ++i) {
      weights[i].add(polytope, Order(record.weights.items).subspan(i * width, width),
                     ConstVector(record.weights.weights).subspan(i * width, width));
    }
  }
}

void LearnerResult::add_baselines(const RunRecord& record, std::size_t repetition,
                                  const LogWealths& empty) {
  baselines.resize(std::min<std::size_t>(record.baselines.size(), Baseline::count),
                   {{}, empty, {}});
  uncertified_gap = std::max(uncertified_gap, record.uncertified_gap);
  for (std::size_t which = 0; which < baselines.size(); ++which) {
    baselines[which].loss.add(record.baselines[which].loss);
    baselines[which].log_wealths.add(repetition, record.baselines[which].loss,
                                     record.baselines[which].curves);
    for (std::size_t metric = 0; metric < metrics.size(); ++metric) {
      if (const std::vector<double>& curve = record.baselines[which].curves[metric];
          curve.size() == curves[0].size()) {
        baselines[which].curves[metric].resize(curve.size());
        for (std::size_t i = 0; i < curve.size(); ++i) {
          baselines[which].curves[metric][i].add(curve[i]);
        }
      }
    }
  }
}

void LearnerResult::add(RunRecord record, std::size_t repetition) {
  const std::size_t checkpoints = curves[0].size();
  for (std::size_t metric = 0; metric < curves.size(); ++metric) {
    if (const std::vector<double>& curve = record.curves[metric]; curve.size() == checkpoints) {
      for (std::size_t i = 0; i < checkpoints; ++i) {
        curves[metric][i].add(curve[i]);
      }
      finals[metric][repetition] = curve.back();
    }
  }
  log_wealths.add(repetition, record.loss, record.curves);
  loss.add(record.loss);
  expected_loss.add(record.expected_loss);
  best_fixed_loss.add(record.best_fixed_loss);
  round_ns.add(record.round_ns);
  round_timings += record.round_timings;
  if (repetition == 0) {
    settled_parameters = std::move(record.settled_parameters);
    best_ranking = std::move(record.best_ranking);
    convex = std::move(record.convex);
  }

  for (std::size_t which = 0; which < record.backends.size(); ++which) {
    BackendRecord& backend = record.backends[which];
    if (which == backends.size()) {
      backends.push_back({backend.cost, std::vector<RunningMean>(checkpoints), {}});
    } else {
      ProjectionCost& cost = backends[which].cost;
      cost.method = join_methods(cost.method, backend.cost.method);
      cost.timings += backend.cost.timings;
      cost.untimed += backend.cost.untimed;
      cost.work += backend.cost.work;
      cost.sampler_sorts += backend.cost.sampler_sorts;
      cost.sampler_work += backend.cost.sampler_work;
      cost.max_difference = std::max(cost.max_difference, backend.cost.max_difference);
    }
    if (auto& kept = backends[which].runs_quartiles;
        backend.quartiles_ns.size() == 3 * checkpoints && kept.size() < most_runs_with_quartiles) {
      kept.push_back(std::move(backend.quartiles_ns));
    }
    for (std::size_t i = 0;
         i < std::min({checkpoints, backend.calls.size(), backend.total_ns.size()}); ++i) {
      const auto since_last = [i](const std::vector<std::uint64_t>& totals) {
        return static_cast<double>(totals[i] - (i > 0 ? totals[i - 1] : 0));
      };
      if (const double calls = since_last(backend.calls); calls > 0) {
        backends[which].interval_ns[i].add(since_last(backend.total_ns) / calls);
      }
    }
  }
}

}  // namespace permulearn::detail
