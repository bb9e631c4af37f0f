#include "output/result_files.hpp"

#include "api/result_folder.hpp"
#include "output/csv_files.hpp"
#include "output/readings.hpp"
#include "output/summarize.hpp"
#include "output/sweep_findings.hpp"
#include "run/game_kind.hpp"
#include "store/trace.hpp"
#include "support/caller.hpp"
#include "support/json.hpp"

namespace permulearn::detail {

Value write_results(const Plan& plan, const Journal& journal, const ResultFolder& opened) {
  const std::filesystem::path& folder = opened.path;
  CsvWriter files(folder, plan.swept_keys);
  Value::List entries;
  for (const SweepPoint& point : plan.points) {
    std::vector<LearnerResult> results;
    while (results.size() < plan.labels.size()) {
      write_rows(files, results.emplace_back(plan, point, results.size(), journal));
    }
    point.kind->write_rows(files, results);
    for (Value& entry : summarize_point(plan, point, results)) {
      entries.push_back(std::move(entry));
    }
  }
  files.commit();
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
