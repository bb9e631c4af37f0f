#include "timeline.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "cell_kinds.hpp"
#include "dates.hpp"

namespace permulearn::detail {
namespace {

/// The cells that are not missing, of enough rows to judge a column by.
std::vector<std::string> sample_cells(const Grid& grid, std::size_t column) {
  constexpr std::size_t most_rows = 2000;
  std::vector<std::string> cells;
  for (std::size_t row = 0; row < std::min(grid.rows(), most_rows); ++row) {
    cells.push_back(grid.cell(row, column));
  }
  // Labels on only a few rows say nothing of the others.
  const std::size_t missing = std::erase_if(cells, is_missing);
  return missing > cells.size() ? std::vector<std::string>() : cells;
}

std::size_t count_different(const Grid& grid, std::size_t column) {
  const std::vector<std::string> cells = sample_cells(grid, column);
  return std::set(cells.begin(), cells.end()).size();
}

}  // namespace

TimeKind time_kind_of(const Grid& grid, std::size_t column) {
  const std::vector<std::string> cells = sample_cells(grid, column);
  const auto most = [&](auto test) {
    return 2 * static_cast<std::size_t>(std::ranges::count_if(cells, test)) > cells.size();
  };
  const auto most_are = [&](bool (*test)(double)) {
    return most([&](const std::string& cell) { return test(parse_number(cell).value_or(0.5)); });
  };
  const std::string& name = grid.names[column];
  const bool may_label = !names_an_id(name) && (column == 0 || grid.is_label[column] ||
                                                (grid.has_header() && is_label_header(name)));
  const auto is_date = [](const std::string& cell) {
    const std::optional<Moment> moment = parse_moment(cell);
    return moment ? moment->has_date : opens_with_year(cell);
  };
  // A spreadsheet's dates are days since 1900. These run from 1927 to 2119.
  const auto is_serial = [](double days) { return days > 10'000 && days < 80'000; };
  if (most(is_date) || most_are(is_numeric_date) ||
      (may_label && (most_are(is_numeric_month) || most_are(is_time_stamp))) ||
      (is_one_of(name, {"date", "datum", "datetime"}) && most_are(is_serial))) {
    return TimeKind::dates;
  }
  if (may_label && most_are(is_numeric_year)) {
    return TimeKind::years;
  }
  return may_label && most(has_digit) ? TimeKind::count : TimeKind::none;
}

// Of two columns of dates, the one with fewer is when the forecasts were made.
Timeline find_timeline(const Grid& grid, const std::vector<std::size_t>& kept) {
  std::vector<bool> is_kept(grid.names.size());
  for (const std::size_t column : kept) {
    is_kept[column] = true;
  }
  Timeline found;
  std::tuple<TimeKind, bool, std::size_t> best{TimeKind::none, true, 0};
  for (std::size_t column = 0; column < is_kept.size(); ++column) {
    const TimeKind kind = is_kept[column] ? TimeKind::none : time_kind_of(grid, column);
    if (kind == TimeKind::none) {
      continue;
    }
    const std::tuple merit{kind, static_cast<bool>(grid.is_label[column]),
                           kind == TimeKind::dates ? count_different(grid, column) : 0};
    if (merit > best) {
      best = merit;
      found = {kind, column, grid.describe(column), {}};
    }
  }
  if (found.kind != TimeKind::dates ||
      std::get<2>(best) == sample_cells(grid, found.column).size()) {
    return found;
  }
  for (std::size_t column = 0; column < is_kept.size() && !found.finer; ++column) {
    const std::optional<Moment> moment = parse_moment(grid.cell(0, column));
    if (!is_kept[column] && column != found.column &&
        (moment ? !moment->has_date : names_part_of_day(grid.names[column]))) {
      found.finer = column;
    }
  }
  return found;
}

std::vector<std::string> dates_of(const Grid& grid, const Timeline& timeline) {
  std::vector<std::string> dates;
  for (std::size_t row = 0; timeline.kind != TimeKind::none && row < grid.rows(); ++row) {
    dates.push_back(grid.cell(row, timeline.column));
    if (timeline.finer) {
      dates.back() += '\t' + grid.cell(row, *timeline.finer);
    }
  }
  return dates;
}

}  // namespace permulearn::detail
