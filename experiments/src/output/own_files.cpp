#include "output/own_files.hpp"

#include <fcntl.h>

#include <map>

#include "permulearn/core/error.hpp"
#include "support/files.hpp"
#include "support/json.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

namespace fs = std::filesystem;

/// The folder's state.json, or null if permulearn wrote none there.
Value own_state(const fs::path& folder) {
  try {
    Value state = read_json(folder / "state.json");
    const bool is_own = state.find("inputs") != nullptr && state.find("config") != nullptr;
    return is_own ? std::move(state) : Value();
  } catch (const InputError&) {
    return {};
  }
}

bool has_own_header(std::string_view start, const std::string& name) {
  const std::string_view header = start.substr(0, start.find('\n'));
  static const std::map<std::string, std::string> columns{
      {"regret.csv", "learner,round,metric,mean,stderr"},
      {"cost.csv", "learner,backend,round,"},
      {"cost_quartiles.csv", "learner,backend,round,"},
      {"weights.csv", "learner,item,round,weight"},
      {"baselines.csv", "baseline,round,metric,mean,stderr"},
      {"forecasts.csv", "learner,round,line,forecast,target"},
      {"trace.csv", "learner,repetition,round,loss,expected_loss"},
      {"trace_times.csv", "learner,repetition,round,backend,"}};
  return header.find(columns.at(name)) != std::string_view::npos;
}

/// A name alone proves nothing: the folder must be ours, and the file must begin as ours do.
bool is_own(const fs::path& file, const std::string& name, const Value& state) {
  if (state.is_null() || fs::is_symlink(file) ||
      fs::is_directory(file) != (name == "trace.parts")) {
    return false;
  }
  if (name == "state.json" || name == journal_name || name == "trace.parts") {
    return true;
  }
  const File opened(file, O_RDONLY);
  if (name == "config.json") {
    const std::string written = to_json(member(state, "config"), true);
    return opened.read(0, written.size() + 1) == written;
  }
  const std::string start = opened.read(0, 1 << 14);
  if (name == "summary.json") {
    return start.starts_with("{\n  \"format\": ") &&
           start.find("\"permulearn\": ") != std::string::npos;
  }
  if (name == "report.html") {
    return start.find("<title>permulearn report</title>") != std::string::npos;
  }
  return has_own_header(start, name);
}

void set_aside(const fs::path& file) {
  fs::path kept;
  for (int number = 1; kept.empty() || fs::exists(fs::symlink_status(kept)); ++number) {
    kept = file.parent_path() /
           (file.stem().string() + ".kept-" + std::to_string(number) + file.extension().string());
  }
  fs::rename(file, kept);
  log_warning(file.string() + " is not as permulearn wrote it, so it is kept as " + kept.string());
}

}  // namespace

fs::path result_path(const fs::path& folder, const std::string& name) {
  fs::path usual = folder / name;
  if (name != "weights.csv" && name != "baselines.csv" && name != "forecasts.csv") {
    return usual;
  }
  const fs::path other = folder / ("permulearn_" + name);
  const bool is_taken =
      fs::exists(fs::symlink_status(usual)) &&
      !(fs::is_regular_file(usual) && has_own_header(File(usual, O_RDONLY).read(0, 1 << 14), name));
  return is_taken || fs::exists(other) ? other : usual;
}

void clear_results(const fs::path& folder) {
  const Value state = own_state(folder);
  for (const char* name : result_files) {
    const fs::path file = result_path(folder, name);
    if (!fs::exists(fs::symlink_status(file))) {
      continue;
    }
    if (is_own(file, name, state)) {
      fs::remove_all(file);
    } else {
      set_aside(file);
    }
  }
}

}  // namespace permulearn::detail
