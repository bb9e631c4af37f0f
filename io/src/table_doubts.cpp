#include "table_doubts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "cell_kinds.hpp"
#include "dates.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

using Columns = std::vector<std::size_t>;

bool is_whole(double value) { return value == std::floor(value); }

std::vector<double> row_values(const Grid& grid, std::size_t row, const Columns& kept) {
  std::vector<double> values;
  values.reserve(kept.size());
  for (const std::size_t column : kept) {
    values.push_back(grid.at(row, column));
  }
  return values;
}

/// Whole numbers, no two alike. Gaps are passed over.
bool could_be_names(const std::vector<double>& values) {
  std::set<double> seen;
  return std::all_of(values.begin(), values.end(), [&](double value) {
    return std::isnan(value) || (is_whole(value) && value >= 0 && seen.insert(value).second);
  });
}

void warn_of_numeric_header(TextFile& file, const Grid& grid, const Columns& kept,
                            const TableOptions& options) {
  const std::vector<double> first = row_values(grid, 0, kept);
  if (grid.rows() < 2 || kept.size() < 2 || !could_be_names(first)) {
    return;
  }
  double greatest = 0;
  std::size_t fractions = 0;
  for (std::size_t row = 1; row < grid.rows(); ++row) {
    for (const std::size_t column : kept) {
      greatest = std::max(greatest, std::abs(grid.at(row, column)));
      fractions += is_whole(grid.at(row, column)) ? 0 : 1;
    }
  }
  const bool counts_up = first.size() > 2 && first[0] <= 1 &&
                         std::is_sorted(first.begin(), first.end()) &&
                         first.back() - first[0] == static_cast<double>(first.size() - 1);
  const double least = *std::min_element(first.begin(), first.end());
  const bool is_unlike =
      least > 3 * greatest || 4 * fractions >= 3 * kept.size() * (grid.rows() - 1);
  if (counts_up || is_unlike) {
    file.note("line " + std::to_string(grid.lines[0]) +
                  " looks like a header of numbers, but was read as a row; if it is a header, " +
                  (options.holds_points ? "remove it"
                                        : R"(set "header": true, and if not, "header": false)"),
              true);
  }
}

void warn_of_ballots(TextFile& file, const Grid& grid, const Columns& kept) {
  const bool has_places = std::all_of(
      kept.begin(), kept.end(), [&](auto column) { return names_a_place(grid.names[column]); });
  if (grid.has_header() ? !has_places || kept.size() < 2 : kept.size() < 3 || grid.rows() < 4) {
    return;
  }
  std::set<double> ids;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    const std::vector<double> values = row_values(grid, row, kept);
    std::copy_if(values.begin(), values.end(), std::inserter(ids, ids.end()),
                 [](double id) { return !std::isnan(id); });
    if (!could_be_names(values) || (!has_places && ids.size() > kept.size())) {
      return;
    }
  }
  file.note(
      R"(each row could be a ballot that lists items from the best down, but it was read as one loss for each column; for ballots use "type": "ballots", and otherwise name the "columns")",
      true);
}

/// A column's cells as small numbers that are equal where the cells are; empty unless they repeat.
std::vector<std::size_t> repeating_keys(const Grid& grid, std::size_t column, std::size_t rows) {
  const ColumnScan& scan = grid.scans[column];
  std::map<std::string, std::size_t> known;
  std::vector<std::size_t> keys;
  for (std::size_t row = 0; row < rows && (!scan.texts.empty() || is_whole(grid.at(row, column)));
       ++row) {
    const std::string cell =
        scan.texts.empty() ? format_number(grid.at(row, column)) : scan.texts[row];
    keys.push_back(known.emplace(cell, known.size()).first->second);
  }
  return keys.size() == rows && known.size() >= 2 && 3 * known.size() <= 2 * rows
             ? keys
             : std::vector<std::size_t>();
}

// In a long table two columns both repeat, and no pair of their cells does.
bool warn_of_long_form(TextFile& file, const Grid& grid, const Columns& kept) {
  const std::size_t rows = std::min<std::size_t>(grid.rows(), 100'000);
  const std::size_t candidates = std::min<std::size_t>(grid.names.size(), 6);
  std::vector<std::vector<std::size_t>> keys(candidates);
  for (std::size_t column = 0; column < candidates; ++column) {
    keys[column] = repeating_keys(grid, column, rows);
  }
  const auto is_kept = [&](std::size_t column) {
    return std::find(kept.begin(), kept.end(), column) != kept.end();
  };
  const auto tells_time = [&](std::size_t column) {
    const std::optional<Moment> moment = parse_moment(grid.scans[column].word.text);
    return moment || (is_label_header(grid.names[column]) &&
                      !normal_name(grid.names[column]).ends_with("id"));
  };
  for (std::size_t second = 1; second < candidates; ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const std::size_t among_items = (is_kept(first) ? 1 : 0) + (is_kept(second) ? 1 : 0);
      if (keys[first].empty() || keys[second].empty() || kept.size() == among_items ||
          (tells_time(first) && tells_time(second)) ||
          (among_items == 2 && (kept.size() > 3 || rows < 6))) {
        continue;
      }
      std::set<std::pair<std::size_t, std::size_t>> pairs;
      for (std::size_t row = 0;
           row < rows && pairs.emplace(keys[first][row], keys[second][row]).second;) {
        ++row;
      }
      if (pairs.size() == rows) {
        const auto [round, item] =
            tells_time(second) ? std::pair(second, first) : std::pair(first, second);
        file.note(
            "it looks like a long table, with one value on each row, but each row was read as a "
            "round; for a long table set \"long\": {\"round\": " +
                quote(grid.names[round]) + ", \"item\": " + quote(grid.names[item]) +
                ", \"value\": " + quote(grid.names[kept.back()]) +
                "}, and otherwise name the \"columns\"",
            true);
        return true;
      }
    }
  }
  return false;
}

}  // namespace

void warn_of_missing_codes(TextFile& file, const Grid& grid, const Columns& kept) {
  constexpr std::array codes{-9.0,      -9.99,     -99.0,   -99.9,   -99.99,    -999.0,
                             -999.9,    -999.99,   -9999.0, -9999.9, -99'999.0, -999'999.0,
                             -32'768.0, 99.99,     999.0,   999.9,   9999.0,    9999.9,
                             99'999.0,  999'999.0, 1e20,    1e30};
  double least = std::numeric_limits<double>::infinity();
  double greatest = -least;
  std::map<double, std::size_t> first_places;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    for (const std::size_t column : kept) {
      const double value = grid.at(row, column);
      if (std::abs(value) >= 9 && std::find(codes.begin(), codes.end(), value) != codes.end()) {
        first_places.emplace(value, row * grid.names.size() + column);
      } else if (std::isfinite(value)) {
        least = std::min(least, value);
        greatest = std::max(greatest, value);
      }
    }
  }
  for (const auto& [code, place] : first_places) {
    // A code stands apart from all true values.
    const double margin = std::abs(code) / 10;
    if (least <= greatest && (code < least - margin || code > greatest + margin)) {
      file.note("line " + std::to_string(grid.lines[place / grid.names.size()]) + ", " +
                    grid.describe(place % grid.names.size()) + " holds " + format_number(code) +
                    ", which often marks a missing value, but was read as a number; if it does, "
                    "set \"missing_values\": [" +
                    format_number(code) + R"(] and "missing", and if not, "missing_values": [])",
                true);
    }
  }
}

void warn_of_doubts(TextFile& file, const Grid& grid, const Columns& kept,
                    const TableOptions& options) {
  if (!grid.has_header() && !options.has_header && !file.is_array) {
    warn_of_numeric_header(file, grid, kept, options);
  }
  if (options.holds_points) {
    return;
  }
  if (!options.missing_values) {
    warn_of_missing_codes(file, grid, kept);
  }
  if (options.columns.empty() && !warn_of_long_form(file, grid, kept)) {
    warn_of_ballots(file, grid, kept);
  }
}

}  // namespace permulearn::detail
