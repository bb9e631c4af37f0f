#pragma once

#include <algorithm>
#include <deque>

#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {

/// Splits delimited text into rows of trimmed cells. Quotes may hold delimiters, line ends and
/// doubled quotes. Rows with nothing in them are passed over. A space as the delimiter stands for
/// any run of spaces and tabs.
class RowReader {
public:
  /// A comment is a line that begins with "#", "%" or "//" and a space, or with "##".
  /// Only format 1 took them for rows.
  enum class Comments { skipped, as_rows };

  RowReader(const TextFile& file, char delimiter, Comments comments = Comments::skipped);

  /// Moves to the next row; false at the end. Its cells last until the next call.
  bool next();
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// A copy of them, up to the last that is not empty.
  std::vector<std::string> filled_cells() const;
  std::size_t line() const { return row_line_; }
  bool opens_with_quote() const { return opens_with_quote_; }
  /// The last comment since the row before, without its mark; empty if there was none.
  std::string_view comment() const { return comment_; }

private:
  bool skip_comment();
  void read_row();
  std::string_view read_quoted();

  const TextFile& file_;
  std::string_view rest_;
  char delimiter_;
  Comments comments_;
  std::string_view comment_;
  bool opens_with_quote_ = false;
  std::size_t next_line_ = 1;
  std::size_t row_line_ = 0;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unquoted_;
};

/// The delimiter that a first line "sep=;" names, as spreadsheets take it.
std::optional<char> named_delimiter(const TextFile& file);

/// That one, else the one that makes the most of the first rows into numbers.
char find_delimiter(const TextFile& file);

/// The number of cells up to the last one that is not empty.
inline std::size_t filled_width(const std::vector<std::string_view>& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) {
    --width;
  }
  return width;
}

template <class Cells>
std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(cells,
                               [](const auto& cell) { return parse_number(cell).has_value(); });
}

}  // namespace permulearn::detail
