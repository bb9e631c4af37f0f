#include "row_sample.hpp"

namespace permulearn::detail {

std::vector<SampledRow> sample_rows(RowReader reader) {
  constexpr std::size_t most_rows = 100;
  constexpr std::size_t most_cells = 100'000;
  std::vector<SampledRow> rows;
  for (std::size_t cells = 0;
       rows.size() < most_rows && (cells < most_cells || rows.size() < 4) && reader.next();) {
    rows.push_back({reader.filled_cells(), reader.line(), count_numbers(reader.cells()),
                    reader.cells().size(), reader.opens_with_quote(),
                    std::string(reader.comment())});
    cells += rows.back().cells.size();
  }
  return rows;
}

}  // namespace permulearn::detail
