#include "permulearn/io/detail/table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "columns.hpp"
#include "item_columns.hpp"
#include "long_table.hpp"
#include "permulearn/core/detail/text.hpp"
#include "table_doubts.hpp"

namespace permulearn::detail {
namespace {

/// The columns that the options name, or else those that find_items(target) gives; then the target.
template <class FindItems>
std::vector<std::size_t> choose_columns(const TextFile& file, const std::vector<std::string>& names,
                                        const TableOptions& options, FindItems find_items) {
  if (options.columns.empty() && !options.target) {
    return find_items(names.size());
  }
  const ColumnIndex index(file, names);
  const std::size_t target = options.target ? index.find(*options.target, "target") : names.size();
  std::vector<std::size_t> kept =
      options.columns.empty() ? find_items(target) : index.find_all(options.columns, target);
  if (options.target) {
    kept.push_back(target);
  }
  return kept;
}

Table read_wide(TextFile& file, const TableOptions& options) {
  Grid grid = read_grid(file, options);
  const std::vector<std::size_t> kept = choose_columns(
      file, grid.names, options,
      [&](std::size_t target) { return find_item_columns(file, grid, target, options); });
  if (options.has_open_end) {
    grid.scans[kept.back()].gap = {};  // Any that is not at the end is refused later.
  }
  require_numbers(file, grid, kept, options);
  warn_of_doubts(file, grid, kept, options);
  keep_columns(grid, kept);
  return {std::move(grid.names), std::move(grid.values), std::move(grid.lines)};
}

Table read_long(TextFile& file, const TableOptions& options) {
  Table table = widen(file, read_grid(file, options), options);
  keep_columns(table, choose_columns(file, table.names, options, [&](std::size_t target) {
                 std::vector<std::size_t> items(table.names.size());
                 std::iota(items.begin(), items.end(), 0);
                 std::erase(items, target);
                 if (items.empty()) {
                   file.refuse(0, "it has no item but the target; give rows for the others");
                 }
                 return items;
               }));
  return table;
}

void reverse_rows(Table& table) {
  const auto width = static_cast<std::ptrdiff_t>(table.names.size());
  std::reverse(table.lines.begin(), table.lines.end());
  std::reverse(table.values.begin(), table.values.end());
  for (auto row = table.values.begin(); row != table.values.end(); row += width) {
    std::reverse(row, row + width);
  }
}

/// The rows up to the last one that has a target.
std::size_t count_scored_rows(const TextFile& file, const Table& table) {
  std::size_t rows = table.lines.size();
  while (rows > 0 && std::isnan(table.values[rows * table.names.size() - 1])) {
    --rows;
  }
  if (rows == 0) {
    file.refuse(0, "the target " + quote(table.names.back()) +
                       " has no value in any row; give its past values");
  }
  return rows;
}

void close_gaps(TextFile& file, Table& table, const TableOptions& options) {
  const Missing missing = options.missing;
  const std::size_t width = table.names.size();
  const std::size_t scored =
      options.has_open_end ? count_scored_rows(file, table) : table.lines.size();
  const auto is_gap = [](double value) { return std::isnan(value); };
  std::size_t kept = 0;
  std::size_t filled = 0;
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const Vector values =
        Vector(table.values).subspan(row * width, row < scored ? width : width - 1);
    const auto gap = std::find_if(values.begin(), values.end(), is_gap);
    if (gap != values.end() && missing == Missing::skip_row) {
      continue;
    }
    if (gap != values.end() && (missing == Missing::refuse || kept == 0)) {
      file.refuse(
          table.lines[row],
          "this round has no value for " + quote(table.names[gap - values.begin()]) +
              (missing == Missing::refuse
                   ? std::string("; give one, ") +
                         (options.long_form ? "spell each item alike in every row, " : "") +
                         R"(or set "missing" to "previous" or "skip_row")"
                   : R"(, and no previous one; give one, leave the item out with "columns", or set "missing" to "skip_row")"));
    }
    for (std::size_t column = 0; column < values.size(); ++column) {
      filled += is_gap(values[column]) ? 1 : 0;
      table.values[kept * width + column] =
          is_gap(values[column]) ? table.values[(kept - 1) * width + column] : values[column];
    }
    if (row >= scored) {
      table.values[kept * width + width - 1] = std::nan("");
    }
    table.lines[kept++] = table.lines[row];
  }
  if (kept == 0 || std::isnan(table.values[width - 1])) {
    file.refuse(0, R"(every round lacks a value; leave the items with gaps out with "columns")");
  }
  if (const std::size_t skipped = table.lines.size() - kept; skipped + filled > 0) {
    file.note(skipped > 0
                  ? "left out " + std::to_string(skipped) + " row(s) with a missing value"
                  : "filled " + std::to_string(filled) + " missing value(s) from the round before");
  }
  table.lines.resize(kept);
  table.values.resize(kept * width);
}

}  // namespace

Table read_table(TextFile& file, const TableOptions& options) {
  Table table = options.long_form ? read_long(file, options) : read_wide(file, options);
  // Gaps are filled from the round that is played before, never from one yet to come.
  if (options.is_reversed) {
    reverse_rows(table);
  }
  if (options.long_form || options.has_open_end || options.missing != Missing::refuse) {
    close_gaps(file, table, options);
  }
  return table;
}

}  // namespace permulearn::detail
