// How tables were read when result folders had format 1: a column labelled the rows by its name, or
// by holding no number. It serves only files that were accepted then, so it checks almost nothing,
// and it never changes. Its rules are copies of that release's. With today's reader it shares only
// the splitting of rows, the parsing of numbers, and the picking of columns by name.
#include <algorithm>
#include <cmath>
#include <map>

#include "columns.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/io/detail/table.hpp"
#include "row_reader.hpp"

namespace permulearn::detail {
namespace format_1 {
namespace {

using Cells = std::vector<std::string>;

bool is_any(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, normal_name(cell)) > 0;
}

bool is_label_name(std::string_view cell) {
  return is_any(cell, {"",           "#",     "index",  "idx",    "id",        "row",      "no",
                       "no.",        "t",     "round",  "step",   "date",      "datum",    "day",
                       "week",       "month", "year",   "period", "timestamp", "datetime", "time",
                       "unnamed: 0", "rowid", "row_id", "row id", "date_time", "date time"});
}

bool is_missing(std::string_view cell) {
  return is_any(cell, {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", ".", "#value!",
                       "#div/0!", "#ref!", "#num!", "#name?"});
}

bool is_date(std::string_view cell) {
  const bool has_dots = std::ranges::count(cell, '.') == 2 && cell.rfind('.') - cell.find('.') <= 3;
  return cell.find_first_of("0123456789") == 0 &&
         cell.find_first_not_of("0123456789-/.:+ TZAPM") == cell.npos &&
         (has_dots || cell.find_first_of("-/:") != cell.npos);
}

bool is_dressed_number(std::string_view cell) {
  constexpr std::string_view letters =
      "0123456789 .,'_%$()+-eE\xE2\x82\xAC\xC2\xA3\xA5\xA0\x80\xAF\x89\x99";
  return is_any(cell, {"true", "false"}) || (cell.find_first_not_of(letters) == cell.npos &&
                                             cell.find_first_of("0123456789") != cell.npos &&
                                             cell[0] != 'e' && cell[0] != 'E' && !is_date(cell));
}

/// Whether the cells after the first read 0, 1, 2, … or 1, 2, 3, …
bool counts_up(const Cells& cells) {
  for (std::size_t i = 1; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(cells[1] == "1" ? i : i - 1)) {
      return false;
    }
  }
  return cells.size() > 2;
}

char find_delimiter(const TextFile& file) {
  if (const std::optional<char> named = named_delimiter(file)) {
    return *named;
  }
  char best = ',';
  std::size_t most = 0;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    std::size_t digits = 0;
    try {
      RowReader reader(file, delimiter, RowReader::Comments::as_rows);
      for (int row = 0; row < 50 && reader.next(); ++row) {
        const bool is_split =
            std::ranges::count_if(reader.cells(), [](auto cell) { return !cell.empty(); }) > 1;
        for (const std::string_view cell : reader.cells()) {
          digits += is_split && parse_number(cell) ? cell.size() : 0;
        }
      }
    } catch (const InputError&) {
      // An open quote ends the sample.
    }
    if (digits > most && (delimiter != ' ' || most == 0)) {
      best = delimiter;
      most = digits;
    }
  }
  return best;
}

struct Row {
  Cells cells;
  std::size_t line;
};

std::vector<Row> first_rows(const TextFile& file, char delimiter) {
  std::vector<Row> rows;
  RowReader reader(file, delimiter, RowReader::Comments::as_rows);
  for (std::size_t seen = 0;
       rows.size() < 100 && (seen < 100'000 || rows.size() < 4) && reader.next();) {
    Cells cells = reader.filled_cells();
    if (cells[0].starts_with("# ")) {
      cells[0].erase(0, 2);
    } else if (delimiter == ' ' && cells[0] == "#" && cells.size() > 1) {
      cells.erase(cells.begin());
    }
    seen += cells.size();
    rows.push_back({std::move(cells), reader.line()});
  }
  return rows;
}

/// The first of the widths whose rows hold most numbers; with no number, that of the last row.
std::size_t usual_width(const std::vector<Row>& rows) {
  std::map<std::size_t, std::size_t> numbers;
  for (const Row& row : rows) {
    numbers[row.cells.size()] += count_numbers(row.cells);
  }
  const std::size_t best = std::ranges::max_element(rows, {}, [&](const Row& row) {
                             return numbers[row.cells.size()];
                           })->cells.size();
  return numbers[best] > 0 ? best : rows.back().cells.size();
}

bool is_header(const Cells& cells, bool has_more_rows) {
  const std::size_t numbers = count_numbers(cells);
  if (numbers == 0) {
    return !std::all_of(cells.begin(), cells.end(), is_missing) &&
           !std::all_of(cells.begin(), cells.end(), is_dressed_number);
  }
  return has_more_rows && is_label_name(cells[0]) &&
         (!cells[0].empty() || counts_up(cells) || numbers + 1 < cells.size());
}

bool is_title(const Cells& cells, std::size_t width) {
  const auto first =
      std::find_if(cells.begin(), cells.end(), [](const auto& cell) { return !cell.empty(); });
  return first != cells.end() && cells.size() != width && !parse_number(*first) &&
         !is_date(*first) && !is_dressed_number(*first) && !is_missing(*first);
}

struct Layout {
  Cells names;
  bool has_header = false;
  std::size_t first_line = 0;
};

Layout find_layout(const TextFile& file, char delimiter, std::optional<bool> has_header) {
  const std::vector<Row> rows = first_rows(file, delimiter);
  if (rows.empty()) {
    file.refuse(0, "it is empty now; restore it");
  }
  const std::size_t width = usual_width(rows);
  std::size_t first = 0;
  while (first + 1 < rows.size() && is_title(rows[first].cells, width)) {
    ++first;
  }
  bool is_named = is_header(rows[first].cells, first + 1 < rows.size());
  if (!is_named && first > 0 && (rows[first - 1].cells.size() > 1 || width == 2)) {
    is_named = count_numbers(rows[--first].cells) == 0;
  }
  Layout layout{rows[first].cells, has_header.value_or(is_named), rows[first].line};
  if (layout.has_header) {
    ++layout.first_line;
  } else {
    layout.names.resize(width);
    for (std::size_t column = 0; column < width; ++column) {
      layout.names[column] = std::to_string(column + 1);
    }
  }
  return layout;
}

}  // namespace
}  // namespace format_1

Table read_table_as_in_format_1(const TextFile& file, const TableOptions& options) {
  const char delimiter = format_1::find_delimiter(file);
  const format_1::Layout layout = format_1::find_layout(file, delimiter, options.has_header);
  const std::size_t width = layout.names.size();
  Table all{layout.names, {}, {}};
  std::vector<bool> has_number(width);
  for (RowReader reader(file, delimiter, RowReader::Comments::as_rows); reader.next();) {
    const std::vector<std::string_view>& cells = reader.cells();
    if (reader.line() >= layout.first_line && !cells[0].starts_with("# ")) {
      all.lines.push_back(reader.line());
      for (std::size_t column = 0; column < width; ++column) {
        const double value =
            parse_number(column < cells.size() ? cells[column] : "").value_or(std::nan(""));
        all.values.push_back(value);
        has_number[column] = has_number[column] || std::isfinite(value);
      }
    }
  }

  const ColumnIndex index(file, layout.names);
  const std::size_t target = options.target ? index.find(*options.target, "target") : width;
  std::vector<std::size_t> kept = index.find_all(options.columns, target);
  for (std::size_t column = 0; options.columns.empty() && column < width; ++column) {
    const bool is_leading = kept.empty() && column < target;
    const bool is_named_label =
        layout.has_header && is_leading && format_1::is_label_name(layout.names[column]);
    if (column != target && has_number[column] && !is_named_label) {
      kept.push_back(column);
    }
  }
  if (kept.empty()) {
    file.refuse(0, "it has no column of numbers now; restore it");
  }
  if (options.target) {
    kept.push_back(target);
  }
  keep_columns(all, kept);
  return all;
}

}  // namespace permulearn::detail
