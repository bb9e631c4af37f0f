#include "output/result_files.hpp"

#include "api/result_folder.hpp"
#include "config/config.hpp"
#include "output/readings.hpp"
#include "output/summarize.hpp"
#include "output/sweep_findings.hpp"
#include "output/weights_and_forecasts.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/environments/detail/convex_game.hpp"
#include "store/trace.hpp"
#include "support/caller.hpp"
#include "support/csv_text.hpp"
#include "support/json.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

/// The cells "mean,stderr" and the line's end.
void write_estimate(AtomicFile& file, double mean, std::optional<double> error) {
  file << mean << ",";
  if (error) {
    file << *error;
  }
  file << "\n";
}

void write_regret_rows(AtomicFile& file, const std::string& prefix, const LearnerResult& result,
                       const std::vector<std::string>& rounds) {
  for (std::size_t metric = 0; metric < metrics.size(); ++metric) {
    for (std::size_t i = 0; result.has(metric) && i < rounds.size(); ++i) {
      const RunningMean& values = result.curves[metric][i];
      file << prefix << rounds[i] << metrics[metric].name << ",";
      write_estimate(file, values.mean(),
                     metric == Metric::bound ? std::nullopt : values.standard_error());
    }
  }
}

/// They are the same for every learner.
void write_baseline_rows(AtomicFile& file, const std::string& prefix,
                         const std::vector<LearnerResult>& results,
                         const std::vector<std::string>& rounds) {
  const auto fullest = std::ranges::min_element(results, {}, &LearnerResult::failed_runs);
  for (std::size_t which = 0; which < fullest->baselines.size(); ++which) {
    const LearnerResult::BaselineResult& baseline = fullest->baselines[which];
    for (std::size_t metric = 0; metric < metrics.size(); ++metric) {
      for (std::size_t i = 0; baseline.has(metric) && i < rounds.size(); ++i) {
        file << prefix << Baseline::names[which] << "," << rounds[i] << metrics[metric].name << ",";
        write_estimate(file, baseline.curves[metric][i].mean(),
                       baseline.curves[metric][i].standard_error());
      }
    }
  }
}

void warn_if_uncertified(const SweepPoint& point, const std::vector<LearnerResult>& results) {
  const double gap =
      std::ranges::max_element(results, {}, &LearnerResult::uncertified_gap)->uncertified_gap;
  if (gap > 0) {
    log_warning(point.environment_text +
                ": at some checkpoint the best fixed mix could not be certified, so the regret "
                "there may be too low, by at most " +
                format_number(gap) +
                R"(; leave out with "columns" any item that runs away, or nearly repeats another)");
  }
}

void write_cost_rows(AtomicFile& file, const std::string& prefix, const LearnerResult& result,
                     const std::vector<std::string>& rounds) {
  const auto to_tenths = [](double ns) { return std::round(10 * ns) / 10; };
  for (const LearnerResult::BackendResult& backend : result.backends) {
    const std::string own_prefix = prefix + csv_cell(backend.cost.label) + ',';
    for (std::size_t i = 0; i < rounds.size(); ++i) {
      if (const RunningMean& ns = backend.interval_ns[i]; ns.count() > 0) {
        const std::optional<double> error = ns.standard_error();
        file << own_prefix << rounds[i];
        write_estimate(file, to_tenths(ns.mean()),
                       error ? std::optional(to_tenths(*error)) : error);
      }
    }
  }
}

void write_quartile_rows(AtomicFile& file, const std::string& prefix, const LearnerResult& result,
                         const std::vector<std::string>& rounds) {
  for (const LearnerResult::BackendResult& backend : result.backends) {
    const std::string own_prefix = prefix + csv_cell(backend.cost.label) + ',';
    for (std::size_t i = 0; i < rounds.size(); ++i) {
      if (const std::optional<Quartiles> ns = backend.quartiles_at(i)) {
        file << own_prefix << rounds[i] << (*ns)[0] << "," << (*ns)[1] << "," << (*ns)[2]
             << (backend.cost.warm_start ? ",warm\n" : ",cold\n");
      }
    }
  }
}

}  // namespace

Value write_results(const Plan& plan, const Journal& journal, const ResultFolder& opened) {
  const std::filesystem::path& folder = opened.path;
  AtomicFile regret(folder / "regret.csv");
  AtomicFile cost(folder / "cost.csv");
  AtomicFile quartiles(folder / "cost_quartiles.csv");
  regret << csv_prefix(plan.swept_keys) << "learner,round,metric,mean,stderr\n";
  cost << csv_prefix(plan.swept_keys) << "learner,backend,round,mean_ns,stderr_ns\n";
  quartiles << csv_prefix(plan.swept_keys) << "learner,backend,round,p25_ns,p50_ns,p75_ns,start\n";
  AtomicFile weights(result_path(folder, "weights.csv"));
  weights << csv_prefix(plan.swept_keys) << "learner,item,round,weight\n";
  std::optional<AtomicFile> baselines;
  std::optional<AtomicFile> forecasts;
  if (std::ranges::any_of(plan.points, [](const SweepPoint& point) {
        return dynamic_cast<const ConvexGame*>(point.environment.get()) != nullptr;
      })) {
    baselines.emplace(result_path(folder, "baselines.csv"))
        << csv_prefix(plan.swept_keys) << "baseline,round,metric,mean,stderr\n";
    forecasts.emplace(result_path(folder, "forecasts.csv"))
        << csv_prefix(plan.swept_keys) << "learner,round,line,forecast,target,date\n";
  }
  Value::List entries;
  for (const SweepPoint& point : plan.points) {
    std::vector<std::string> rounds;
    for (const std::int64_t round : checkpoints(point.game.rounds)) {
      rounds.push_back(std::to_string(round) + ',');
    }
    std::vector<LearnerResult> results;
    for (const std::string& label : plan.labels) {
      const LearnerResult& result =
          results.emplace_back(point, results.size(), rounds.size(), journal);
      const std::string prefix = csv_prefix(point.swept) + csv_cell(label) + ',';
      write_regret_rows(regret, prefix, result, rounds);
      write_cost_rows(cost, prefix, result, rounds);
      write_quartile_rows(quartiles, prefix, result, rounds);
      write_weight_rows(weights, prefix, point, result);
      if (forecasts) {
        write_forecast_rows(*forecasts, prefix, point, result);
      }
    }
    if (baselines) {
      write_baseline_rows(*baselines, csv_prefix(point.swept), results, rounds);
      warn_if_uncertified(point, results);
    }
    for (Value& entry : summarize_point(plan, point, results)) {
      entries.push_back(std::move(entry));
    }
  }
  regret.commit();
  cost.commit();
  quartiles.commit();
  weights.commit();
  if (baselines && forecasts) {
    baselines->commit();
    forecasts->commit();
  }
  join_trace(plan, journal, folder);

  Value summary = Value::Object{{"format", folder_format},
                                {"name", plan.name},
                                {"versions", opened.origin.versions},
                                {"machine", opened.origin.machine}};
  summary.set("readings", describe_readings(plan));
  summary.set("best_settings", find_best_settings(plan, entries));
  summary.set("growth", fit_growth(plan, entries));
  summary.set("crossovers", find_crossovers(plan, entries));
  summary.set("results", std::move(entries));
  write_report(folder, summary);
  write_file(folder / "summary.json", to_json(summary, true));
  return summary;
}

Value read_summary(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / "summary.json";
  if (!std::filesystem::exists(file)) {
    throw InputError(folder.string() +
                     " has no summary.json; give the folder of a finished run, finish it with " +
                     switch_on("resume") + ", or merge its shards");
  }
  Value summary = read_json(file);
  require_known_format(summary, file);
  return summary;
}

}  // namespace permulearn::detail
