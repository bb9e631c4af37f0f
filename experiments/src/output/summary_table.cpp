// The closing table.
#include <algorithm>
#include <cmath>

#include "config/labels.hpp"
#include "output/sentences.hpp"
#include "output/tables.hpp"
#include "permulearn/core/detail/text.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

using TextRow = std::vector<std::string>;

/// "1.2 µs (1.1–1.4)": the median and its quartiles.
std::string time_text(const Times& times) {
  const double ns = times.p50_ns;
  const double unit = ns < 1e3 ? 1 : (ns < 1e6 ? 1e3 : 1e6);
  const std::string text = rounded(ns / unit, 3) + (ns < 1e3 ? " ns" : (ns < 1e6 ? " µs" : " ms"));
  return times.p25_ns && times.p75_ns ? text + " (" + rounded(*times.p25_ns / unit, 3) + "–" +
                                            rounded(*times.p75_ns / unit, 3) + ')'
                                      : text;
}

std::string round_text(const Result& result) {
  if (result.round_quartiles) {
    return time_text(*result.round_quartiles);
  }
  return result.round_ns ? time_text({{}, result.round_ns->mean, {}}) + " (mean)" : "";
}

std::string backend_text(const std::string& label, const BackendRow& cost) {
  return printable(label) + (cost.warm_start ? ", warm: " : ", cold: ") + time_text(cost) +
         (cost.sampler_sort ? ", then a sort: " + time_text(*cost.sampler_sort) : "");
}

bool sets_warm_against_cold(const Result& result) {
  return std::ranges::any_of(result.projection, [&](const auto& backend) {
    return backend.second.warm_start != result.projection[0].second.warm_start;
  });
}

std::size_t shown_width(const std::string& text) {
  return std::count_if(text.begin(), text.end(),
                       [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; });
}

/// Each back-end after the first gets a row of its own.
void add_rows(std::vector<TextRow>& rows, const TableLine& line) {
  const auto& [result, baseline] = line;
  TextRow row;
  for (const auto& [key, value] : result.sweep) {
    row.push_back(baseline != nullptr ? "" : printable(show_swept(value)));
  }
  row.push_back(
      printable(baseline != nullptr
                    ? '(' + baseline->title + (baseline->item ? ": " + *baseline->item : "") + ')'
                    : result.learner));
  for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
    row.push_back(value_text(line.row().estimates[metric], line.row().out_of_range[metric]));
  }
  if (baseline == nullptr) {
    row.insert(row.end(), {result.bound ? rounded(*result.bound, 4) : "", round_text(result), "",
                           result.failed_runs > 0 ? std::to_string(result.failed_runs) : ""});
  }
  row.resize(rows[0].size());
  rows.push_back(row);
  for (std::size_t i = 0; baseline == nullptr && i < result.projection.size(); ++i) {
    (i == 0 ? rows.back() : rows.emplace_back(row.size()))[row.size() - 2] =
        backend_text(result.projection[i].first, result.projection[i].second);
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

std::vector<TableLine> table_lines(const std::vector<Result>& results, std::size_t count) {
  std::vector<TableLine> lines;
  for (std::size_t i = 0; i < std::min(count, results.size()); ++i) {
    lines.push_back({results[i]});
    const bool is_last = i + 1 == results.size() || results[i + 1].sweep != results[i].sweep;
    for (const auto& [name, baseline] : results[i].baselines) {
      if (is_last && baseline) {
        lines.push_back({results[i], &*baseline});
      }
    }
  }
  return lines;
}

std::string summary_table(const Summary& summary) {
  constexpr std::size_t most_rows = 200;
  constexpr std::size_t most_names = 10;
  const std::vector<Result>& results = summary.results;
  std::vector<TextRow> rows(1);
  for (const auto& entry : results.at(0).sweep) {
    rows[0].push_back(printable(entry.first));
  }
  rows[0].emplace_back("learner");
  for (const Metric& metric : metrics) {
    rows[0].push_back(normal_name(metric.title));
  }
  rows[0].insert(rows[0].end(), {"per round", "per projection", "failed runs"});
  for (const TableLine& line : table_lines(results, most_rows)) {
    add_rows(rows, line);
  }
  std::string text = align(rows);
  if (results.size() > most_rows) {
    text +=
        "... and " + std::to_string(results.size() - most_rows) + " more rows in summary.json\n";
  }
  if (results[0].t95) {
    text += "Means over the repetitions, ± one standard error. ";
  }
  text += "Times are medians, with their quartiles.\n";
  if (std::any_of(results.begin(), results.end(), sets_warm_against_cold)) {
    text +=
        "A warm back-end reuses its last projection, and a cold one does not. To compare like "
        "with like, set cold_start=true.\n";
  }
  const std::vector<std::string>& ranking = results[0].best_ranking;
  if (!ranking.empty() && results[0].sweep.empty()) {
    TextRow names;
    for (std::size_t i = 0; i < std::min(most_names + 1, ranking.size()); ++i) {
      names.push_back(i < most_names ? printable(ranking[i]) : "...");
    }
    text += "Best ranking: " + join(names, ", ") + '\n';
  }
  for (const std::string& sentence : state_answers(summary)) {
    text += printable(sentence) + '\n';
  }
  return text;
}

}  // namespace permulearn::detail
