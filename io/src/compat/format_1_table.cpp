// How tables were read when result folders had format 1: a column labelled the rows by its name, or
// by holding no number. It serves only files that were accepted then, so it checks almost nothing,
// and it never changes.
#include <algorithm>
#include <cmath>

#include "cell_kinds.hpp"
#include "columns.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/io/detail/table.hpp"
#include "row_reader.hpp"
#include "row_sample.hpp"

namespace permulearn::detail {
namespace format_1 {
namespace {

using Cells = std::vector<std::string>;

bool is_label_name(std::string_view cell) {
  return is_one_of(cell,
                   {"",           "#",     "index",  "idx",    "id",        "row",      "no",
                    "no.",        "t",     "round",  "step",   "date",      "datum",    "day",
                    "week",       "month", "year",   "period", "timestamp", "datetime", "time",
                    "unnamed: 0", "rowid", "row_id", "row id", "date_time", "date time"});
}

bool is_number(const std::string& cell) { return parse_number(cell).has_value(); }

std::size_t count_numbers(const Cells& cells) {
  return std::count_if(cells.begin(), cells.end(), is_number);
}

bool is_header(const Cells& cells, bool has_more_rows) {
  const std::size_t numbers = count_numbers(cells);
  if (numbers == 0) {
    return !std::all_of(cells.begin(), cells.end(), is_missing) &&
           !std::all_of(cells.begin(), cells.end(), is_dressed_number);
  }
  return has_more_rows && is_label_name(cells[0]) &&
         (!cells[0].empty() || counts_up(cells, 1) || numbers + 1 < cells.size());
}

bool is_title(const Cells& cells, std::size_t width) {
  const auto first =
      std::find_if(cells.begin(), cells.end(), [](const auto& cell) { return !cell.empty(); });
  return first != cells.end() && cells.size() != width && !is_data_like(*first) &&
         !is_missing(*first);
}

struct Layout {
  Cells names;
  bool has_header = false;
  std::size_t first_line = 0;
};

Layout find_layout(const TextFile& file, char delimiter, std::optional<bool> has_header) {
  std::vector<SampledRow> rows =
      sample_rows(RowReader(file, delimiter, RowReader::Comments::as_rows));
  if (rows.empty()) {
    file.refuse(0, "it is empty now; restore it");
  }
  for (SampledRow& row : rows) {
    if (row.cells[0].starts_with("# ")) {
      row.cells[0].erase(0, 2);
    } else if (delimiter == ' ' && row.cells[0] == "#" && row.cells.size() > 1) {
      row.cells.erase(row.cells.begin());
    }
    row.numbers = count_numbers(row.cells);
  }
  const std::size_t width = usual_width(rows);
  std::size_t first = 0;
  while (first + 1 < rows.size() && is_title(rows[first].cells, width)) {
    ++first;
  }
  bool is_named = is_header(rows[first].cells, first + 1 < rows.size());
  if (!is_named && first > 0 && (rows[first - 1].cells.size() > 1 || width == 2)) {
    is_named = rows[--first].numbers == 0;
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
  const char delimiter = find_delimiter(file, RowReader::Comments::as_rows);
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
