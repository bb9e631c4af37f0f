#include "grid.hpp"

#include <algorithm>
#include <cmath>

#include "cell_kinds.hpp"
#include "columns.hpp"
#include "dates.hpp"
#include "permulearn/core/detail/text.hpp"
#include "row_reader.hpp"

namespace permulearn::detail {
namespace {

using RowCells = std::vector<std::string_view>;

class GridReader {
public:
  GridReader(TextFile& file, const TableOptions& options) : file_(file), options_(options) {
    grid_.layout = find_layout(file, options);
    grid_.scans.resize(grid_.layout.width);
    grid_.names = grid_.layout.header;
    const std::string prefix = prefix_of_numbers();
    while (grid_.names.size() < grid_.scans.size()) {
      grid_.names.push_back(prefix + std::to_string(grid_.names.size() + 1));
    }
    grid_.is_label.resize(width());
    if (options.labels) {
      const ColumnIndex index(file, grid_.names);
      for (const std::string& name : *options.labels) {
        grid_.is_label[index.find(name, "labels")] = true;
      }
    }
  }

  Grid read() {
    Sighting summary;
    for (RowReader reader(file_, grid_.layout.delimiter); reader.next();) {
      const RowCells& cells = reader.cells();
      if (reader.line() < grid_.layout.first_line || is_terse_comment(cells)) {
        continue;
      }
      if (grid_.rows() > 0 && is_prose(cells) && ends_table(reader)) {
        break;
      }
      take_row(cells, reader.line());
      summary = {};
      if (std::isnan(grid_.at(grid_.rows() - 1, 0)) && is_summary_label(cells[0])) {
        summary.keep_first(reader.line(), cells[0]);
      }
    }
    if (grid_.rows() == 0) {
      file_.refuse(0, "it has no row of numbers; give at least one");
    }
    if (summary) {
      file_.refuse(summary.line, "the last row is labelled " + quote(summary.text) +
                                     ", and seems to sum up the others; remove it, or relabel it");
    }
    return std::move(grid_);
  }

private:
  std::size_t width() const { return grid_.scans.size(); }

  /// Columns with no names go by their numbers, spelled as the options spell them. Python counts an
  /// array's from 0, so only "column 1" means the same everywhere.
  std::string prefix_of_numbers() {
    std::vector<std::string> given = options_.columns;
    if (options_.labels) {
      given.insert(given.end(), options_.labels->begin(), options_.labels->end());
    }
    if (const auto& keys = options_.long_form) {
      given = {keys->value};
    } else if (options_.target) {
      given.push_back(*options_.target);
    }
    if (given.empty() || normal_name(given.back()).starts_with("column ")) {
      return given.empty() ? "" : "column ";
    }
    if (file_.is_array && given.back() == "0") {
      file_.refuse(0,
                   R"(no column is called "0"; call the first one "column 1", as in Python too)");
    }
    if (file_.is_array && parse_number(given.back())) {
      file_.warn(quote(given.back()) +
                 " counts the columns from 1, but for an array in Python it "
                 "counts from 0; write " +
                 quote("column " + given.back()) + ", which means the same in both");
    }
    return "";
  }

  /// As "#note". A row labelled "#1", or one that opens with "#N/A", spans the table.
  bool is_terse_comment(const RowCells& cells) const {
    return cells[0].starts_with("# ") || (cells[0].starts_with('#') && !is_missing(cells[0]) &&
                                          (cells.size() < width() || count_numbers(cells) == 0));
  }

  /// Whether a row is words, and no row of the table with a mistake in it.
  bool is_prose(const RowCells& cells) const {
    const bool spans = cells.size() >= width() && filled_width(cells) <= width();
    // Only spaces can cut a sentence into as many cells as a row has.
    const bool is_cut = grid_.layout.delimiter == ' ';
    if ((spans && filled_width(cells) == width() && !is_cut) || is_data_like(cells[0]) ||
        is_missing(cells[0]) || parse_moment(cells[0])) {
      return false;
    }
    const bool has_labels = !grid_.scans[0].has_number;
    if (has_labels && spans && filled_width(cells) == 1 && options_.missing != Missing::refuse) {
      return cells[0].find_first_of(" :") != std::string_view::npos;
    }
    const std::size_t numbers = count_numbers(cells);
    return numbers == 0
               ? !std::all_of(cells.begin() + 1, cells.end(),
                              [](auto cell) { return !cell.empty() && is_missing(cell); }) ||
                     cells.size() == 1
               : (is_cut || !has_labels) && 2 * numbers + 1 < filled_width(cells);
  }

  /// Looks past the prose at `reader`. If more rows follow with no header of their own, it is a
  /// mistake among them.
  bool ends_table(const RowReader& reader) {
    const std::string place =
        "line " + std::to_string(reader.line()) + ", " + quote(reader.cells()[0]);
    bool has_header = false;
    for (RowReader ahead = reader; ahead.next();) {
      const RowCells& cells = ahead.cells();
      if (count_numbers(cells) > 0 && !is_prose(cells)) {
        if (has_header) {
          file_.warn("a second table follows " + place +
                     ", and was not read; to use it, give it a file of its own");
        }
        return has_header;
      }
      has_header = has_header || (filled_width(cells) > 1 && count_numbers(cells) == 0);
    }
    file_.warn("skipped the footer from " + place + "; if that is a round, complete it");
    return true;
  }

  void take_row(const RowCells& cells, std::size_t line) {
    if (cells.size() < width() || filled_width(cells) > width()) {
      file_.refuse(
          line,
          "this row has " + std::to_string(filled_width(cells)) + " cells, but the " +
              (grid_.has_header() ? "header has " : "others have ") + std::to_string(width()) +
              ", so column " + std::to_string(std::min(filled_width(cells), width()) + 1) +
              " is missing from one; give every row one cell for each column, " +
              (cells.size() < width() ? "which may be empty, or remove the row"
                                      : "and put numbers with decimal commas between semicolons"));
    }
    if (grid_.rows() == 0) {
      begin_with(cells);
    }
    for (std::size_t column = 0; column < width(); ++column) {
      grid_.values.push_back(scan(grid_.scans[column], cells[column], line));
    }
    for (const std::size_t column : text_columns_) {
      grid_.scans[column].texts.emplace_back(cells[column]);
    }
    grid_.lines.push_back(line);
  }

  void begin_with(const RowCells& cells) {
    if (!grid_.has_header() && cells.size() > width()) {
      file_.warn("column " + std::to_string(width() + 1) +
                 " is empty in every row, and is no item");
    }
    if (const auto& keys = options_.long_form) {
      const ColumnIndex index(file_, grid_.names);
      text_columns_ = {index.find(keys->round, "long.round"), index.find(keys->item, "long.item")};
      text_columns_.erase(std::unique(text_columns_.begin(), text_columns_.end()),
                          text_columns_.end());
      return;
    }
    constexpr std::size_t most_text_columns = 4;
    for (std::size_t column = 0; column < width(); ++column) {
      const std::string_view cell = cells[column];
      const bool is_text = !parse_number(cell) && (column == 0 || !is_missing(cell));
      const std::size_t most = most_text_columns * (is_text && parse_moment(cell) ? 2 : 1);
      if (grid_.is_label[column] || (is_text && text_columns_.size() < most)) {
        text_columns_.push_back(column);
      }
    }
  }

  double scan(ColumnScan& column, std::string_view cell, std::size_t line) const {
    const std::optional<double> number = parse_number(cell);
    if (!number || !(std::isfinite(*number) || (options_.holds_points && *number < 0))) {
      const bool is_gap = is_missing(cell) || (number && std::isnan(*number));
      (is_gap ? column.gap : column.word).keep_first(line, cell);
      if (!is_gap && has_digit(cell)) {
        column.digits.keep_first(line, cell);
      }
      column.has_dressed_number = column.has_dressed_number || number || is_dressed_number(cell);
      return std::nan("");
    }
    column.has_number = true;
    // Stored runs with other kinds of gap rest on exact matches. A near one gets a warning there.
    const auto is_it = [&](double code) {
      return options_.missing == Missing::absent ? stands_for(*number, code) : *number == code;
    };
    if (options_.missing_values && std::ranges::any_of(*options_.missing_values, is_it)) {
      column.gap.keep_first(line, cell);
      return std::nan("");
    }
    if (cell.find('.') != std::string_view::npos) {
      column.point.keep_first(line, cell);
      column.has_sure_point = column.has_sure_point || !could_group_thousands(cell, '.');
    } else if (cell.find(',') != std::string_view::npos) {
      column.comma.keep_first(line, cell);
      column.has_sure_comma = column.has_sure_comma || !could_group_thousands(cell, ',');
    } else {
      column.has_integer = true;
    }
    return *number;
  }

  TextFile& file_;
  const TableOptions& options_;
  Grid grid_;
  std::vector<std::size_t> text_columns_;
};

}  // namespace

std::vector<double> Grid::column_values(std::size_t column) const {
  std::vector<double> found(rows());
  for (std::size_t row = 0; row < rows(); ++row) {
    found[row] = at(row, column);
  }
  return found;
}

std::string Grid::cell(std::size_t row, std::size_t column) const {
  const ColumnScan& scan = scans[column];
  if (!scan.texts.empty()) {
    return scan.texts[row];
  }
  const double value = at(row, column);
  if (std::isnan(value)) {
    return scan.word.line == lines[row] ? scan.word.text : "";
  }
  // With no exponent, for a time stamp, as far as 64 bits reach.
  return is_whole(value) && std::abs(value) < 9e18
             ? std::to_string(static_cast<std::int64_t>(value))
             : format_number(value);
}

std::string Grid::describe(std::size_t column) const {
  return "column " + std::to_string(column + 1) +
         (has_header() ? " (" + quote(names[column]) + ")" : "");
}

Grid read_grid(TextFile& file, const TableOptions& options) {
  return GridReader(file, options).read();
}

}  // namespace permulearn::detail
