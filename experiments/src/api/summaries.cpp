// What is made of a summary that has been stored.
#include "api/result_folder.hpp"
#include "output/result_files.hpp"
#include "output/standings.hpp"
#include "output/tables.hpp"
#include "support/caller.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

Summary judged(const Value& stored) {
  Summary summary = summary_from(stored);
  judge_older_differences(summary);
  return summary;
}

}  // namespace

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

Value complete_summary(const Value& summary) { return to_value(judged(summary)); }
std::string summary_table(const Value& summary) { return summary_table(judged(summary)); }

std::string final_table(const Value& summary, const std::string& format,
                        const std::string& metric) {
  return final_table(judged(summary), format, metric);
}

void rewrite_report(const std::filesystem::path& folder) {
  const Summary summary = judged(read_summary(folder));
  const File lock = lock_folder(folder);
  write_report(folder, summary);
}

}  // namespace permulearn::detail
