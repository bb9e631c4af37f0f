#include "long_table.hpp"

#include <algorithm>
#include <cmath>

#include "columns.hpp"
#include "dates.hpp"
#include "permulearn/core/detail/resources.hpp"
#include "permulearn/core/detail/text.hpp"
#include "table_doubts.hpp"

namespace permulearn::detail {
namespace {

/// A column's different cells in the order that they first appear, and which of them each row has.
struct Keys {
  Keys(const TextFile& file, const Grid& grid, std::size_t column) {
    std::unordered_map<std::string_view, std::size_t> known;
    for (const std::string& cell : grid.scans[column].texts) {
      const std::size_t line = grid.lines[of_row.size()];
      if (cell.empty()) {
        file.refuse(line,
                    grid.describe(column) + " is empty; give every row its round and its item");
      }
      const auto [found, is_new] = known.emplace(cell, names.size());
      of_row.push_back(found->second);
      if (is_new) {
        names.push_back(cell);
        lines.push_back(line);
      }
    }
  }

  std::vector<std::string> names;
  std::vector<std::size_t> lines;
  std::vector<std::size_t> of_row;
};

/// Empty unless all keys are moments whose year comes last or has four digits.
std::vector<std::size_t> order_dates(TextFile& file, const std::vector<std::string>& keys,
                                     const std::string& column) {
  const std::vector<Reading> readings = read_moments(keys);
  if (readings.empty() || readings[0].way > Moment::day_first ||
      std::ranges::any_of(readings[0].times, [](double time) { return std::isnan(time); })) {
    return {};
  }
  std::vector<std::size_t> places = places_of(readings[0].times);
  const auto other = std::find_if(readings.begin() + 1, readings.end(), [&](const Reading& each) {
    return places_of(each.times) != places;
  });
  if (other == readings.end()) {
    return places;
  }
  const std::string doubt =
      column + " holds dates such as " + quote(keys.back()) + ", whose order depends on ";
  if (other->way == Moment::day_first) {
    file.refuse(0, doubt + "whether the day or the month comes first; write them as 2031-12-24");
  }
  // A file that stands in that order bears it out.
  if (!std::ranges::is_sorted(places) && !std::ranges::is_sorted(places, std::greater())) {
    file.warn(doubt +
              "which number is the year, or on its century; the last was taken for a year "
              "from 1969 to 2068. If that is wrong, write them as 2031-12-24");
  }
  return places;
}

std::vector<std::size_t> order_rounds(TextFile& file, const std::vector<std::string>& keys,
                                      const std::string& column) {
  std::vector<std::pair<double, std::string>> numbers;
  for (const std::string& key : keys) {
    if (const std::optional<double> number = parse_number(key); number && std::isfinite(*number)) {
      // A time stamp in nanoseconds has more digits than a double.
      const bool is_rounded =
          *number >= 0x1p53 && key.find_first_not_of("0123456789") == std::string::npos;
      numbers.emplace_back(*number, is_rounded ? natural_key(key) : "");
    }
  }
  if (numbers.size() == keys.size()) {
    return places_of(numbers);
  }
  if (std::vector<std::size_t> places = order_dates(file, keys, column); !places.empty()) {
    return places;
  }
  std::vector<std::string> natural;
  std::transform(keys.begin(), keys.end(), std::back_inserter(natural), natural_key);
  std::vector<std::size_t> places = places_of(natural);
  if (!std::is_sorted(places.begin(), places.end())) {
    file.warn(column +
              " holds neither numbers nor dates alone, so the rounds were put in alphabetical "
              "order, which is not the file's; to choose their order, number them");
  }
  return places;
}

/// A target that is none of the items may stand in a column of its own, beside each forecast.
std::optional<std::size_t> find_target_column(const TextFile& file, const Grid& grid,
                                              const std::vector<std::string>& items,
                                              const TableOptions& options) {
  const auto is_target = [&](const std::string& name) {
    return options.target && normal_name(name) == normal_name(*options.target);
  };
  const auto found = std::ranges::find_if(grid.names, is_target);
  if (found == grid.names.end() || std::ranges::any_of(items, is_target) ||
      is_target(options.long_form->value)) {
    return std::nullopt;
  }
  const auto column = static_cast<std::size_t>(found - grid.names.begin());
  TableOptions with_gaps = options;
  with_gaps.missing = Missing::absent;  // Those are judged once the table is wide.
  require_numbers(file, grid, {column}, with_gaps);
  return column;
}

}  // namespace

Table widen(TextFile& file, const Grid& grid, const TableOptions& options, Timeline& timeline) {
  const ColumnIndex index(file, grid.names);
  const std::size_t round_column = index.find(options.long_form->round, "long.round");
  const std::size_t item_column = index.find(options.long_form->item, "long.item");
  const std::size_t value_column = index.find(options.long_form->value, "long.value");
  if (round_column == item_column || value_column == round_column || value_column == item_column) {
    file.refuse(0, R"("long" names one column twice; give three different ones)");
  }
  require_numbers(file, grid, {value_column}, options);
  warn_of_missing_codes(file, grid, {value_column}, options);
  const Keys rounds(file, grid, round_column);
  const Keys items(file, grid, item_column);
  const std::vector<std::size_t> places =
      order_rounds(file, rounds.names, grid.describe(round_column));
  timeline = {time_kind_of(grid, round_column), round_column, grid.describe(round_column), {}};
  const std::optional<std::size_t> target = find_target_column(file, grid, items.names, options);
  note_unpicked(file, grid.names,
                {round_column, item_column, value_column, target.value_or(value_column)}, "long");
  std::vector<std::string> names = items.names;
  if (target) {
    names.push_back(grid.names[*target]);
  }
  const std::size_t width = names.size();
  const std::size_t height = 1 + *std::max_element(places.begin(), places.end());
  // For each cell a double, and a byte to cover `is_given`.
  require_memory(
      9.0 * static_cast<double>(width) * static_cast<double>(height),
      "a table of " + std::to_string(height) + " rounds and " + std::to_string(width) + " items",
      "check the columns that \"long\" names");

  Table table{std::move(names), std::vector<double>(height * width, std::nan("")),
              std::vector<std::size_t>(height), std::vector<std::string>(height)};
  std::vector<bool> is_given(table.values.size());
  for (std::size_t row = 0; row < grid.rows(); ++row) {
    const std::size_t round = rounds.of_row[row];
    const std::size_t cell = places[round] * width + items.of_row[row];
    if (is_given[cell]) {
      file.refuse(grid.lines[row], "the item " + quote(items.names[items.of_row[row]]) +
                                       " has a second value in the round " +
                                       quote(rounds.names[round]) + "; keep one");
    }
    is_given[cell] = true;
    table.values[cell] = grid.at(row, value_column);
    if (const double value = target ? grid.at(row, *target) : std::nan(""); !std::isnan(value)) {
      double& known = table.values[places[round] * width + width - 1];
      if (!std::isnan(known) && known != value) {
        file.refuse(grid.lines[row], "the target is " + format_number(value) + " here, but " +
                                         format_number(known) + " in another row of the round " +
                                         quote(rounds.names[round]) +
                                         "; give each series a table of its own");
      }
      known = value;
    }
    table.lines[places[round]] = rounds.lines[round];
    table.dates[places[round]] = rounds.names[round];
  }
  return table;
}

}  // namespace permulearn::detail
