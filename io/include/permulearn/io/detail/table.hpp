#pragma once

#include "permulearn/core/export.hpp"
#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {

struct TableOptions {
  /// The columns to keep, in this order; by default all that do not label rows.
  std::vector<std::string> columns;
  /// A column to keep as well, as the last one.
  std::optional<std::string> target;
  /// Whether the first row names the columns; by default that is worked out.
  std::optional<bool> has_header;
  /// For points to project: -inf is allowed, and there is no `header` key to point users to.
  bool holds_points = false;
};

struct Table {
  std::vector<std::string> names;  ///< "1", "2", … if the file has no header.
  std::vector<double> values;      ///< Row after row.
  std::vector<std::size_t> lines;  ///< Each row's line in the file.
};

/// Reads numbers with any of , ; | tab or spaces between them. Adds what it skipped to the file's
/// notes, and throws InputError with the line and column of a cell that is no number.
PERMULEARN_EXPORT Table read_table(TextFile& file, const TableOptions& options);

}  // namespace permulearn::detail
