#pragma once

#include "permulearn/core/export.hpp"
#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {

/// What becomes of an empty cell, NA or NaN. One that is `absent` stays NaN.
enum class Missing { refuse, previous, skip_row, absent };

/// The columns of a table with one value on each row.
struct LongForm {
  std::string round;
  std::string item;
  std::string value;
};

struct TableOptions {
  /// The columns to keep, in this order; by default all that do not label rows.
  std::vector<std::string> columns;
  /// A column to keep as well, as the last one.
  std::optional<std::string> target;
  /// Columns that are no items, and the first in which dates are sought. If it is given and empty,
  /// the rows have no dates.
  std::optional<std::vector<std::string>> labels;
  /// The last rows may lack the target, which is then NaN.
  bool has_open_end = false;
  /// Whether the first row names the columns; by default that is worked out.
  std::optional<bool> has_header;
  std::optional<LongForm> long_form;
  Missing missing = Missing::refuse;
  /// Numbers that stand for a missing value. Unless it is empty, likely others get a warning.
  std::optional<std::vector<double>> missing_values;
  /// The last row comes first.
  bool is_reversed = false;
  bool is_replayed_in_order = false;
  /// A round is made from two neighbouring rows, so their order matters however it is replayed.
  bool holds_levels = false;
  /// A value is a change over its round, such as a return, and so happens just once.
  bool holds_changes = false;
  /// Whether users may choose Missing::absent.
  bool allows_absence = false;
  /// For points to project: -inf is allowed, and there is no `header` key to point users to.
  bool holds_points = false;

  /// The values of "missing" that suit such a table, for a message.
  std::string gap_cures() const {
    return holds_changes    ? R"("absent" or "skip_row")"
           : allows_absence ? R"("previous", "absent" or "skip_row")"
                            : R"("previous" or "skip_row")";
  }
};

struct PERMULEARN_EXPORT Table {
  std::vector<std::string> names;       ///< With no header, "1", "2", … or "column 1", …
  std::vector<double> values;           ///< Row after row.
  std::vector<std::size_t> lines;       ///< Each row's line in the file.
  std::vector<std::string> dates = {};  ///< Each row's, as it was written; or none.

  /// Leaves just these rows, which must be listed from the top.
  void keep_rows(const std::vector<std::size_t>& rows);
};

/// Reads numbers with any of , ; | tab or spaces between them. Adds what it skipped or doubts to
/// the file's notes, and throws InputError with the line and column of a cell that is no number.
PERMULEARN_EXPORT Table read_table(TextFile& file, const TableOptions& options);

/// Whether data sets often write this number in place of a missing one.
PERMULEARN_EXPORT bool is_missing_code(double value);

/// The table that the runs in a result folder of format 1 were made on.
PERMULEARN_EXPORT Table read_table_as_in_format_1(const TextFile& file,
                                                  const TableOptions& options);

}  // namespace permulearn::detail
