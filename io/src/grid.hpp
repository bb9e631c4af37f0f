#pragma once

#include "table_layout.hpp"

namespace permulearn::detail {

/// A cell that a message may point to; line 0 if there is none yet.
struct Sighting {
  std::size_t line = 0;
  std::string text;

  void keep_first(std::size_t where, std::string_view cell) {
    if (line == 0) {
      *this = {where, std::string(cell)};
    }
  }
  explicit operator bool() const { return line != 0; }
};

/// What was seen in one column.
struct ColumnScan {
  bool has_number = false;
  bool has_dressed_number = false;
  bool has_integer = false;
  bool has_sure_point = false;  ///< A point that cannot group thousands.
  bool has_sure_comma = false;
  Sighting word;    ///< Neither a finite number nor missing.
  Sighting digits;  ///< Such a word, with a digit in it.
  Sighting gap;
  Sighting point;
  Sighting comma;
  /// Every cell, if the column may label the rows and is among the first few that do.
  std::vector<std::string> texts;
};

/// All cells of a table, before any column is chosen. One that is no number is NaN.
struct Grid : Table {
  TableLayout layout;
  std::vector<ColumnScan> scans;
  std::vector<bool> is_label;  ///< Whether the key "labels" names a column.

  std::size_t rows() const { return lines.size(); }
  double at(std::size_t row, std::size_t column) const {
    return values[row * names.size() + column];
  }
  std::vector<double> column_values(std::size_t column) const;
  /// As it was written, as far as that was kept.
  std::string cell(std::size_t row, std::size_t column) const;
  bool has_header() const { return !layout.header.empty(); }
  /// `column 2 ("b")`.
  std::string describe(std::size_t column) const;
};

/// Reads the rows up to any footer or second table, of which it warns. Throws InputError for a row
/// that does not fit.
Grid read_grid(TextFile& file, const TableOptions& options);

/// Throws InputError, with its place, for the first cell of these columns that is no number, or
/// whose decimal mark is unclear. Gaps pass if the options say what to do with them.
void require_numbers(const TextFile& file, const Grid& grid,
                     const std::vector<std::size_t>& columns, const TableOptions& options);

}  // namespace permulearn::detail
