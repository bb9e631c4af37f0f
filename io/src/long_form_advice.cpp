// In a long table two columns both repeat, and no pair of their cells does.
#include "long_form_advice.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "cell_kinds.hpp"
#include "permulearn/core/detail/text.hpp"
#include "timeline.hpp"

namespace permulearn::detail {
namespace {

struct RepeatingColumn {
  std::size_t place;
  std::map<std::string, std::size_t> keys;
  std::vector<std::size_t> key_of_row;
  bool tells_time;
};

std::optional<RepeatingColumn> as_repeating(const Grid& grid, std::size_t column) {
  const std::size_t rows = std::min<std::size_t>(grid.rows(), 100'000);
  RepeatingColumn found{column, {}, {}, false};
  for (std::size_t row = 0; row < rows; ++row) {
    const double value = grid.at(row, column);
    if (grid.scans[column].texts.empty() && !is_whole(value)) {
      return std::nullopt;
    }
    found.key_of_row.push_back(
        found.keys.emplace(grid.cell(row, column), found.keys.size()).first->second);
  }
  if (found.keys.size() < 2 || 3 * found.keys.size() > 2 * rows) {
    return std::nullopt;
  }
  const std::string& name = grid.names[column];
  found.tells_time =
      time_kind_of(grid, column) > TimeKind::count || (is_label_header(name) && !names_an_id(name));
  return found;
}

bool name_each_row(const RepeatingColumn& first, const RepeatingColumn& second) {
  std::set<std::pair<std::size_t, std::size_t>> pairs;
  for (std::size_t row = 0; row < first.key_of_row.size(); ++row) {
    if (!pairs.emplace(first.key_of_row[row], second.key_of_row[row]).second) {
      return false;
    }
  }
  return true;
}

/// Of a download's several values, the one that users mean.
std::size_t likeliest_value(const Grid& grid, const std::vector<std::size_t>& values) {
  for (const char* word : {"adj", "close", "price", "value", "forecast", "loss", "return"}) {
    for (const std::size_t column : values) {
      const std::string name = normal_name(grid.names[column]);
      if (name.find(word) != std::string::npos &&
          (word != std::string_view("adj") || name.find("close") != std::string::npos ||
           name == "adjusted")) {
        return column;
      }
    }
  }
  return values.back();
}

/// Whether a column has one value in each round, as a target has beside several forecasts.
bool is_of_the_round(const Grid& grid, const RepeatingColumn& round, std::size_t column) {
  std::vector<double> known(round.keys.size(), std::nan(""));
  for (std::size_t row = 0; row < round.key_of_row.size(); ++row) {
    double& value = known[round.key_of_row[row]];
    if (std::abs(value - grid.at(row, column)) > 0) {
      return false;
    }
    value = std::fmax(value, grid.at(row, column));
  }
  return true;
}

std::string advise(const Grid& grid, const RepeatingColumn& round, const RepeatingColumn& item,
                   std::vector<std::size_t> values, const TableOptions& options) {
  const bool has_target_column =
      options.target && normal_name(grid.names[values.back()]) == normal_name(*options.target);
  if (has_target_column && (values.size() == 1 || !is_of_the_round(grid, round, values.back()))) {
    return "it looks like several series, one for each " + quote(grid.names[item.place]) +
           "; if so, give each series a table of its own";
  }
  values.resize(values.size() - (has_target_column ? 1 : 0));
  const bool has_gaps = round.keys.size() * item.keys.size() > round.key_of_row.size() &&
                        round.key_of_row.size() == grid.rows() &&
                        options.missing == Missing::refuse;
  return R"(it looks like a long table, with one value on each row; for a long table set "long": {"round": )" +
         quote(grid.names[round.place]) + ", \"item\": " + quote(grid.names[item.place]) +
         ", \"value\": " + quote(grid.names[likeliest_value(grid, values)]) + '}' +
         (values.size() > 1 ? " (check that this is the value that you mean)" : "") +
         (has_gaps ? ", with \"missing\" set to " + options.gap_cures() : "");
}

}  // namespace

std::string advise_on_long_form(const Grid& grid, const std::vector<std::size_t>& kept,
                                const TableOptions& options) {
  constexpr std::size_t most_candidates = 6;
  std::vector<RepeatingColumn> repeating;
  for (std::size_t column = 0; column < grid.names.size(); ++column) {
    if (column < most_candidates ||
        (!grid.scans[column].texts.empty() && repeating.size() < most_candidates)) {
      if (std::optional<RepeatingColumn> found = as_repeating(grid, column)) {
        repeating.push_back(std::move(*found));
      }
    }
  }
  for (auto second = repeating.begin(); second != repeating.end(); ++second) {
    for (auto first = repeating.begin(); first != second; ++first) {
      std::vector<std::size_t> values = kept;
      const std::size_t among_items =
          std::erase(values, first->place) + std::erase(values, second->place);
      if (!values.empty() && !(first->tells_time && second->tells_time) &&
          (among_items < 2 || (kept.size() <= 3 && grid.rows() >= 6)) &&
          name_each_row(*first, *second)) {
        return second->tells_time ? advise(grid, *second, *first, values, options)
                                  : advise(grid, *first, *second, values, options);
      }
    }
  }
  return {};
}

}  // namespace permulearn::detail
