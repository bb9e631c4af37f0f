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

/// Each key's place among the different ones.
template <class Key>
std::vector<std::size_t> places_of(const std::vector<Key>& keys) {
  std::vector<Key> sorted = keys;
  std::sort(sorted.begin(), sorted.end());
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  std::vector<std::size_t> places;
  places.reserve(keys.size());
  for (const Key& key : keys) {
    places.push_back(std::lower_bound(sorted.begin(), sorted.end(), key) - sorted.begin());
  }
  return places;
}

/// With its runs of digits padded, so that "week 9" comes before "week 10".
std::string natural_key(const std::string& text) {
  std::string key;
  for (std::size_t i = 0; i < text.size();) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789", i), text.size()) - i;
    key.append(digits > 0 && digits < 24 ? 24 - digits : 0, '0')
        .append(text, i, std::max<std::size_t>(digits, 1));
    i += std::max<std::size_t>(digits, 1);
  }
  return key;
}

std::vector<std::size_t> order_rounds(TextFile& file, const std::vector<std::string>& keys,
                                      const std::string& column) {
  std::vector<long double> numbers;
  for (const std::string& key : keys) {
    if (const std::optional<double> number = parse_number(key); number && std::isfinite(*number)) {
      // A time stamp in nanoseconds has more digits than a double.
      numbers.push_back(key.size() < 30 && key.find_first_not_of("0123456789") == std::string::npos
                            ? std::stold(key)
                            : *number);
    }
  }
  if (numbers.size() == keys.size()) {
    return places_of(numbers);
  }
  if (const std::vector<std::vector<double>> readings = read_moments(keys); !readings.empty()) {
    std::vector<std::size_t> places = places_of(readings.front());
    if (places != places_of(readings.back())) {
      file.refuse(0, column + " holds dates such as " + quote(keys.back()) +
                         ", whose order depends on whether the day or the month comes first; write "
                         "them as 2031-12-24");
    }
    return places;
  }
  std::vector<std::string> natural;
  std::transform(keys.begin(), keys.end(), std::back_inserter(natural), natural_key);
  std::vector<std::size_t> places = places_of(natural);
  if (!std::is_sorted(places.begin(), places.end())) {
    file.note(column +
                  " holds neither numbers nor dates alone, so the rounds were put in alphabetical "
                  "order, which is not the file's; to choose their order, number them",
              true);
  }
  return places;
}

}  // namespace

Table widen(TextFile& file, const Grid& grid, const TableOptions& options) {
  const ColumnIndex index(file, grid.names);
  const std::size_t round_column = index.find(options.long_form->round, "long.round");
  const std::size_t item_column = index.find(options.long_form->item, "long.item");
  const std::size_t value_column = index.find(options.long_form->value, "long.value");
  if (round_column == item_column || value_column == round_column || value_column == item_column) {
    file.refuse(0, R"("long" names one column twice; give three different ones)");
  }
  require_numbers(file, grid, {value_column}, options);
  if (!options.missing_values) {
    warn_of_missing_codes(file, grid, {value_column});
  }
  const Keys rounds(file, grid, round_column);
  const Keys items(file, grid, item_column);
  const std::vector<std::size_t> places =
      order_rounds(file, rounds.names, grid.describe(round_column));
  const std::size_t width = items.names.size();
  const std::size_t height = 1 + *std::max_element(places.begin(), places.end());
  require_memory(
      9.0 * static_cast<double>(width) * static_cast<double>(height),
      "a table of " + std::to_string(height) + " rounds and " + std::to_string(width) + " items",
      "check the columns that \"long\" names");

  Table table{items.names, std::vector<double>(height * width, std::nan("")),
              std::vector<std::size_t>(height)};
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
    table.lines[places[round]] = rounds.lines[round];
  }
  return table;
}

}  // namespace permulearn::detail
