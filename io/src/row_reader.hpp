#pragma once

#include <deque>

#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {

/// Splits delimited text into rows of trimmed cells. Quotes may hold delimiters, line ends and
/// doubled quotes. Rows with nothing in them are passed over. A space as the delimiter stands for
/// any run of spaces and tabs.
class RowReader {
public:
  RowReader(const TextFile& file, char delimiter);

  /// Moves to the next row; false at the end. Its cells last until the next call.
  bool next();
  const std::vector<std::string_view>& cells() const { return cells_; }
  std::size_t line() const { return row_line_; }

private:
  void read_row();
  std::string_view read_quoted();

  const TextFile& file_;
  std::string_view rest_;
  char delimiter_;
  std::size_t next_line_ = 1;
  std::size_t row_line_ = 0;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unquoted_;
};

/// The delimiter that a first line "sep=;" names, else the one that makes the most of the first
/// rows into numbers.
char find_delimiter(const TextFile& file);

}  // namespace permulearn::detail
