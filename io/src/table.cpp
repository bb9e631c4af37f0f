#include "permulearn/io/detail/table.hpp"

#include <algorithm>
#include <numeric>

#include "columns.hpp"
#include "gaps.hpp"
#include "item_columns.hpp"
#include "long_form_advice.hpp"
#include "long_table.hpp"
#include "permulearn/core/detail/text.hpp"
#include "table_doubts.hpp"
#include "time_order.hpp"

namespace permulearn::detail {
namespace {

/// The columns that the options name, or else those that find_items(target) gives; then the target.
template <class FindItems>
std::vector<std::size_t> choose_columns(TextFile& file, const std::vector<std::string>& names,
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
  if (!options.columns.empty()) {
    note_unpicked(file, names, kept, "columns");
  }
  return kept;
}

/// In a long table, the target is no column but one of the items.
void refuse_target_among_rows(const TextFile& file, const Grid& grid, const TableOptions& options) {
  const auto is_target = [&](const std::string& text) {
    return normal_name(text) == normal_name(*options.target);
  };
  if (!options.target || std::ranges::any_of(grid.names, is_target)) {
    return;
  }
  std::vector<std::size_t> numeric;
  bool has_target = false;
  for (std::size_t column = 0; column < grid.names.size(); ++column) {
    has_target = has_target || std::ranges::any_of(grid.scans[column].texts, is_target);
    if (grid.scans[column].has_number) {
      numeric.push_back(column);
    }
  }
  if (const std::string advice = has_target ? advise_on_long_form(grid, numeric, options) : "";
      !advice.empty()) {
    file.refuse(0, "the target " + quote(*options.target) + " is no column, and " + advice);
  }
}

Table read_wide(TextFile& file, const TableOptions& options, Timeline& timeline) {
  Grid grid = read_grid(file, options);
  refuse_target_among_rows(file, grid, options);
  const std::vector<std::size_t> kept = choose_columns(
      file, grid.names, options,
      [&](std::size_t target) { return find_item_columns(file, grid, target, options); });
  for (const std::size_t column : kept) {
    if (grid.is_label[column]) {
      file.refuse(
          0,
          grid.describe(column) +
              R"( stands under "labels", but is picked as an item or the target too; choose one)");
    }
  }
  if (options.has_open_end) {
    grid.scans[kept.back()].gap = {};  // Any that is not at the end is refused later.
  }
  // That the dates of a long table repeat needs no warning of its own.
  if (!warn_of_doubts(file, grid, kept, options)) {
    timeline = find_timeline(grid, kept);
  }
  require_numbers(file, grid, kept, options);
  grid.dates = dates_of(grid, timeline);
  keep_columns(grid, kept);
  return std::move(static_cast<Table&>(grid));
}

Table read_long(TextFile& file, const TableOptions& options, Timeline& timeline) {
  Table table = widen(file, read_grid(file, options), options, timeline);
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
  std::reverse(table.dates.begin(), table.dates.end());
  std::reverse(table.values.begin(), table.values.end());
  for (auto row = table.values.begin(); row != table.values.end(); row += width) {
    std::reverse(row, row + width);
  }
}

}  // namespace

void Table::keep_rows(const std::vector<std::size_t>& rows) {
  const std::size_t width = names.size();
  for (std::size_t place = 0; place < rows.size(); ++place) {
    if (const std::size_t row = rows[place]; row != place) {
      std::copy_n(&values[row * width], width, &values[place * width]);
      lines[place] = lines[row];
      if (!dates.empty()) {
        dates[place] = std::move(dates[row]);
      }
    }
  }
  values.resize(rows.size() * width);
  lines.resize(rows.size());
  dates.resize(dates.empty() ? 0 : rows.size());
}

Table read_table(TextFile& file, const TableOptions& options) {
  Timeline timeline;
  Table table = (options.long_form ? read_long : read_wide)(file, options, timeline);
  // Gaps are filled from the round that is played before, never from one yet to come.
  if (options.is_reversed) {
    reverse_rows(table);
  }
  if (options.long_form || options.has_open_end || options.missing != Missing::refuse) {
    close_gaps(file, table, options);
  }
  check_time_order(file, table, timeline, options);
  return table;
}

}  // namespace permulearn::detail
