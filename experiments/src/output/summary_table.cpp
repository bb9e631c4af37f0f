// The closing table.
#include <algorithm>
#include <cmath>

#include "config/labels.hpp"
#include "output/sentences.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/experiments/detail/experiment.hpp"
#include "store/metrics.hpp"
#include "support/json.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

using TextRow = std::vector<std::string>;

/// "1.2 µs (1.1–1.4)": the median and its quartiles. Format 1 kept only some medians and means.
std::string time_text(const Value& times) {
  const Value* median = times.find("p50_ns");
  const double ns = (median != nullptr ? *median : member(times, "mean")).number();
  const double unit = ns < 1e3 ? 1 : (ns < 1e6 ? 1e3 : 1e6);
  const std::string text = rounded(ns / unit, 3) + (ns < 1e3 ? " ns" : (ns < 1e6 ? " µs" : " ms"));
  if (times.find("p25_ns") == nullptr) {
    return text + (median != nullptr ? "" : " (mean)");
  }
  return text + " (" + rounded(member(times, "p25_ns").number() / unit, 3) + "–" +
         rounded(member(times, "p75_ns").number() / unit, 3) + ')';
}

std::string round_text(const Value& result) {
  const Value* quartiles = result.find("round_quartiles");
  const Value& times =
      quartiles != nullptr && !quartiles->is_null() ? *quartiles : member(result, "round_ns");
  return times.is_null() ? "" : time_text(times);
}

/// One line for each back-end.
TextRow projection_texts(const Value& result) {
  TextRow lines;
  for (const auto& [label, cost] : member(result, "projection").object()) {
    lines.push_back(printable(label) +
                    (member(cost, "warm_start").flag() ? ", warm: " : ", cold: ") +
                    time_text(cost));
    if (const Value* sort = cost.find("sampler_sort")) {
      lines.back() += ", then a sort: " + time_text(*sort);
    }
  }
  return lines;
}

bool sets_warm_against_cold(const Value& result) {
  const Value::Object& backends = member(result, "projection").object();
  return std::any_of(backends.begin(), backends.end(), [&](const auto& backend) {
    return member(backend.second, "warm_start") != member(backends[0].second, "warm_start");
  });
}

std::size_t shown_width(const std::string& text) {
  return std::count_if(text.begin(), text.end(),
                       [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; });
}

void add_rows(std::vector<TextRow>& rows, const Value& result) {
  TextRow row;
  for (const auto& [key, value] : member(result, "sweep").object()) {
    row.push_back(printable(show_swept(value)));
  }
  row.push_back(printable(member(result, "learner").text()));
  for (const Metric& metric : metrics) {
    row.push_back(value_text(result, metric.name));
  }
  row.push_back(round_text(result));
  const TextRow projections = projection_texts(result);
  row.push_back(projections.empty() ? "" : projections[0]);
  const Value& failed = member(result, "failed_runs");
  row.push_back(failed == Value(0) ? "" : failed.to_string());
  rows.push_back(row);
  for (std::size_t i = 1; i < projections.size(); ++i) {
    rows.emplace_back(row.size())[row.size() - 2] = projections[i];
  }
}

/// Under the last learner of a sweep point.
void add_baseline_rows(std::vector<TextRow>& rows, const Value& result) {
  const Value* baselines = result.find("baselines");
  if (baselines == nullptr || baselines->is_null()) {
    return;
  }
  for (const auto& [name, baseline] : baselines->object()) {
    if (baseline.is_null()) {
      continue;
    }
    TextRow row(member(result, "sweep").object().size());
    const Value* item = baseline.find("item");
    row.push_back('(' + member(baseline, "title").text() +
                  (item != nullptr ? ": " + printable(item->text()) : "") + ')');
    for (const Metric& metric : metrics) {
      row.push_back(value_text(baseline, metric.name));
    }
    row.resize(rows[0].size());
    rows.push_back(std::move(row));
  }
}

/// Columns with nothing under their heading are left out.
std::string align(const std::vector<TextRow>& rows) {
  std::vector<std::size_t> widths(rows[0].size());
  for (std::size_t column = 0; column < widths.size(); ++column) {
    for (std::size_t row = 1; row < rows.size(); ++row) {
      widths[column] = std::max(widths[column], shown_width(rows[row][column]));
    }
    widths[column] =
        widths[column] == 0 ? 0 : std::max(widths[column], shown_width(rows[0][column]));
  }
  std::string text;
  for (const TextRow& row : rows) {
    for (std::size_t column = 0; column < widths.size(); ++column) {
      if (widths[column] > 0) {
        text.append(row[column]).append(widths[column] + 2 - shown_width(row[column]), ' ');
      }
    }
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
  }
  return text;
}

}  // namespace

std::string summary_table(const Value& summary) {
  constexpr std::size_t most_rows = 200;
  constexpr std::size_t most_names = 10;
  const Value::List& results = member(summary, "results").list();
  std::vector<TextRow> rows(1);
  for (const auto& entry : member(results.at(0), "sweep").object()) {
    rows[0].push_back(printable(entry.first));
  }
  rows[0].emplace_back("learner");
  for (const Metric& metric : metrics) {
    rows[0].push_back(normal_name(metric.title));
  }
  rows[0].insert(rows[0].end(), {"per round", "per projection", "failed runs"});
  for (std::size_t i = 0; i < std::min(most_rows, results.size()); ++i) {
    add_rows(rows, results[i]);
    if (i + 1 == results.size() || member(results[i + 1], "sweep") != member(results[i], "sweep")) {
      add_baseline_rows(rows, results[i]);
    }
  }
  std::string text = align(rows);
  if (results.size() > most_rows) {
    text +=
        "... and " + std::to_string(results.size() - most_rows) + " more rows in summary.json\n";
  }
  if (!member(results[0], "t95").is_null()) {
    text += "Means over the repetitions, ± one standard error. ";
  }
  text += "Times are medians, with their quartiles.\n";
  if (std::any_of(results.begin(), results.end(), sets_warm_against_cold)) {
    text +=
        "A warm back-end reuses its last projection, and a cold one does not. To compare like "
        "with like, set cold_start=true.\n";
  }
  const Value& ranking = member(results[0], "best_ranking");
  if (ranking.is_list() && member(results[0], "sweep").object().empty()) {
    TextRow names;
    for (std::size_t i = 0; i < std::min(most_names + 1, ranking.list().size()); ++i) {
      names.push_back(i < most_names ? printable(ranking.list()[i].text()) : "...");
    }
    text += "Best ranking: " + join(names, ", ") + '\n';
  }
  for (const std::string& sentence : state_answers(summary)) {
    text += printable(sentence) + '\n';
  }
  return text;
}

}  // namespace permulearn::detail
