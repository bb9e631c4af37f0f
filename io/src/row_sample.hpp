#pragma once

#include "row_reader.hpp"

// A table's first rows, from which its layout is worked out.
namespace permulearn::detail {

struct SampledRow {
  std::vector<std::string> cells;  ///< Up to the last that is not empty.
  std::size_t line = 0;
  std::size_t numbers = 0;
  std::size_t padded_width = 0;
  bool opens_with_quote = false;
  std::string comment;  ///< The one just above it.
};

std::vector<SampledRow> sample_rows(RowReader reader);

}  // namespace permulearn::detail
