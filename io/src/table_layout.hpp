#pragma once

#include "permulearn/io/detail/table.hpp"

namespace permulearn::detail {

/// Where a table stands in its file.
struct TableLayout {
  char delimiter = ',';
  std::size_t width = 0;            ///< Without empty cells at the ends of all rows.
  std::vector<std::string> header;  ///< Empty if there is none.
  std::size_t first_line = 0;       ///< Of the first row of numbers.
};

/// Works it out from the first rows, and notes any title that it passes over.
TableLayout find_layout(TextFile& file, const TableOptions& options);

/// The number of cells up to the last one that is not empty.
template <class Cells>
std::size_t filled_width(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) {
    --width;
  }
  return width;
}

}  // namespace permulearn::detail
