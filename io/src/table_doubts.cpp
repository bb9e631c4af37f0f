#include "table_doubts.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "cell_kinds.hpp"
#include "long_form_advice.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

using Columns = std::vector<std::size_t>;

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
  if (grid.has_header()) {
    // A true first row is often round, so more must show: a repeated name, or a numbering.
    const std::set<std::string> names(grid.names.begin(), grid.names.end());
    if (is_unlike && grid.rows() > 3 &&
        (counts_up || least > 3 * greatest || names.size() < grid.names.size())) {
      file.warn("line " + std::to_string(grid.lines[0]) +
                " looks like a second row of the header, but was read as a round; if it is "
                "one, remove it" +
                (options.holds_points ? "" : R"(, and if not, set "header": true)"));
    }
  } else if (counts_up || is_unlike) {
    file.warn("line " + std::to_string(grid.lines[0]) +
              " looks like a header of numbers, but was read as a row; if it is a header, " +
              (options.holds_points ? "remove it"
                                    : R"(set "header": true, and if not, "header": false)"));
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
  file.warn(
      R"(each row could be a ballot that lists items from the best down, but it was read as one loss for each column; for ballots use "type": "ballots", and otherwise name the "columns")");
}

}  // namespace

bool is_missing_code(double value) {
  constexpr std::array codes{-9.0,      -9.99,     -99.0,   -99.9,   -99.99,    -999.0,
                             -999.9,    -999.99,   -9999.0, -9999.9, -99'999.0, -999'999.0,
                             -32'768.0, 99.99,     999.0,   999.9,   9999.0,    9999.9,
                             99'999.0,  999'999.0, 1e20,    1e30};
  // The second is a return of -99.99 percent, as a fraction.
  const auto is_it = [&](double code) { return stands_for(value, code); };
  return std::abs(value) >= 9 ? std::ranges::any_of(codes, is_it) : is_it(-0.9999);
}

void warn_of_missing_codes(TextFile& file, const Grid& grid, const Columns& kept,
                           const TableOptions& options) {
  if (options.missing_values && options.missing_values->empty()) {
    return;
  }
  std::vector<double> listed = options.missing_values.value_or(std::vector<double>());
  double least = std::numeric_limits<double>::infinity();
  double greatest = -least;
  std::map<double, std::size_t> first_places;
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    for (const std::size_t column : kept) {
      const double value = grid.at(row, column);
      if (is_missing_code(value)) {
        first_places.emplace(value, row * grid.names.size() + column);
      } else if (std::isfinite(value)) {
        least = std::min(least, value);
        greatest = std::max(greatest, value);
      }
    }
  }
  for (const auto& [code, place] : first_places) {
    // A code stands apart from all true values, but a true return can come close to a total loss.
    const bool is_total_loss = options.holds_changes && (code <= -99 || std::abs(code) < 1);
    const double margin = is_total_loss ? 0 : std::abs(code) / 10;
    if (least <= greatest && (code < least - margin || code > greatest + margin)) {
      listed.push_back(code);
      file.warn("line " + std::to_string(grid.lines[place / grid.names.size()]) + ", " +
                grid.describe(place % grid.names.size()) + " holds " + format_number(code) +
                ", which often marks a missing value, but was read as a number; if it does, "
                "set \"missing_values\": " +
                Value(listed).to_string() + R"( and "missing" to )" + options.gap_cures() +
                R"(, and if not, "missing_values": [])");
    }
  }
}

bool warn_of_doubts(TextFile& file, const Grid& grid, const Columns& kept,
                    const TableOptions& options) {
  if (!options.has_header && !file.is_array) {
    warn_of_numeric_header(file, grid, kept, options);
  }
  if (options.holds_points) {
    return false;
  }
  warn_of_missing_codes(file, grid, kept, options);
  if (!options.columns.empty()) {
    return false;
  }
  if (const std::string advice = advise_on_long_form(grid, kept, options); !advice.empty()) {
    file.warn("each row was read as a round, but " + advice +
              R"(, and otherwise name the "columns")");
    return true;
  }
  warn_of_ballots(file, grid, kept);
  return false;
}

}  // namespace permulearn::detail
