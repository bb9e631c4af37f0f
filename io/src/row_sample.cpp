#include "row_sample.hpp"

#include <algorithm>

namespace permulearn::detail {

std::vector<SampledRow> sample_rows(RowReader reader) {
  constexpr std::size_t most_rows = 100;
  constexpr std::size_t most_cells = 100'000;
  std::vector<SampledRow> rows;
  for (std::size_t cells = 0;
       rows.size() < most_rows && (cells < most_cells || rows.size() < 4) && reader.next();) {
    const auto first = reader.cells().begin();
    const auto end = first + static_cast<std::ptrdiff_t>(filled_width(reader.cells()));
    const auto numbers =
        std::count_if(first, end, [](auto cell) { return parse_number(cell).has_value(); });
    rows.push_back({{first, end},
                    reader.line(),
                    static_cast<std::size_t>(numbers),
                    reader.cells().size(),
                    reader.opens_with_quote(),
                    std::string(reader.comment())});
    cells += rows.back().cells.size();
  }
  return rows;
}

std::size_t usual_width(const std::vector<SampledRow>& rows) {
  std::size_t best = rows.back().cells.size();
  std::size_t most = 0;
  for (const SampledRow& row : rows) {
    std::size_t numbers = 0;
    for (const SampledRow& other : rows) {
      numbers += other.cells.size() == row.cells.size() ? other.numbers : 0;
    }
    if (numbers > most) {
      best = row.cells.size();
      most = numbers;
    }
  }
  return best;
}

bool counts_up(const std::vector<std::string>& cells, std::size_t first) {
  const std::size_t start = first < cells.size() && cells[first] == "1" ? 1 : 0;
  for (std::size_t i = first; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(start + i - first)) {
      return false;
    }
  }
  return cells.size() > first + 1;
}

}  // namespace permulearn::detail
