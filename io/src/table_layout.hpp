#pragma once

#include "permulearn/io/detail/table.hpp"

namespace permulearn::detail {

inline constexpr const char* ballot_hint =
    R"(. If each row is a ballot of names, use "type": "ballots")";

/// Where a table stands in its file.
struct TableLayout {
  char delimiter = ',';
  std::size_t width = 0;            ///< Without empty cells at the ends of all rows.
  std::vector<std::string> header;  ///< Empty if there is none.
  std::size_t first_line = 0;       ///< Of the first row of numbers.
  /// The header had no cell for the first column, as R writes it.
  bool has_row_names = false;
};

/// Works it out from the first rows, and notes any title that it passes over.
TableLayout find_layout(TextFile& file, const TableOptions& options);

}  // namespace permulearn::detail
