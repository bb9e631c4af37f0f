#include "table_layout.hpp"

#include <algorithm>

#include "cell_kinds.hpp"
#include "permulearn/core/detail/text.hpp"
#include "row_reader.hpp"

namespace permulearn::detail {
namespace {

struct SampledRow {
  std::vector<std::string> cells;  ///< Up to the last that is not empty.
  std::size_t line = 0;
  std::size_t numbers = 0;
};

bool is_number(const std::string& cell) { return parse_number(cell).has_value(); }

std::vector<SampledRow> sample_rows(const TextFile& file, char delimiter) {
  constexpr std::size_t most_rows = 100;
  constexpr std::size_t most_cells = 100'000;
  std::vector<SampledRow> rows;
  RowReader reader(file, delimiter);
  for (std::size_t cells = 0;
       rows.size() < most_rows && (cells < most_cells || rows.size() < 4) && reader.next();) {
    const auto first = reader.cells().begin();
    SampledRow row{{first, first + static_cast<std::ptrdiff_t>(filled_width(reader.cells()))},
                   reader.line()};
    // NumPy writes its header as a comment.
    if (row.cells[0].starts_with("# ")) {
      row.cells[0].erase(0, 2);
    } else if (delimiter == ' ' && row.cells[0] == "#" && row.cells.size() > 1) {
      row.cells.erase(row.cells.begin());
    }
    row.numbers = std::count_if(row.cells.begin(), row.cells.end(), is_number);
    cells += row.cells.size();
    rows.push_back(std::move(row));
  }
  return rows;
}

/// Whether the cells from `first` on read 0, 1, 2, … or 1, 2, 3, …
bool counts_up(const std::vector<std::string>& cells, std::size_t first) {
  const std::size_t start = first < cells.size() && cells[first] == "1" ? 1 : 0;
  for (std::size_t i = first; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(start + i - first)) {
      return false;
    }
  }
  return cells.size() > first + 1;
}

bool is_data_like(const std::string& cell) {
  return is_number(cell) || is_date(cell) || is_dressed_number(cell);
}

/// A first row that mixes names and numbers is data, so that a mistyped cell gets reported,
/// unless it opens as a table's header does.
bool is_header(const SampledRow& row, bool has_more_rows) {
  const std::vector<std::string>& cells = row.cells;
  if (row.numbers == 0) {
    return !std::all_of(cells.begin(), cells.end(), is_missing) &&
           !std::all_of(cells.begin(), cells.end(), is_dressed_number);
  }
  return has_more_rows && is_label_header(cells[0]) &&
         (!cells[0].empty() || counts_up(cells, 1) || row.numbers + 1 < cells.size());
}

/// A title is a row of words that does not span the table.
bool is_title(const SampledRow& row, std::size_t width) {
  const auto first =
      std::find_if(row.cells.begin(), row.cells.end(), [](const auto& c) { return !c.empty(); });
  return first != row.cells.end() && row.cells.size() != width && !is_data_like(*first) &&
         !is_missing(*first);
}

/// The width of the sampled rows that hold most numbers.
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

}  // namespace

TableLayout find_layout(TextFile& file, const TableOptions& options) {
  TableLayout layout;
  if (file.is_array) {
    layout.width =
        1 + std::count(file.text.begin(), std::find(file.text.begin(), file.text.end(), '\n'), ',');
    return layout;
  }
  layout.delimiter = find_delimiter(file);
  const std::vector<SampledRow> rows = sample_rows(file, layout.delimiter);
  if (rows.empty()) {
    file.refuse(0, "it is empty, so there are no items; give at least one row of numbers");
  }
  layout.width = usual_width(rows);

  std::size_t first = 0;
  while (first + 1 < rows.size() && is_title(rows[first], layout.width)) {
    ++first;
  }
  bool has_header = is_header(rows[first], first + 1 < rows.size());
  // Names of another width just above the numbers are a header, and the rows will not fit it.
  if (!has_header && first > 0 && (rows[first - 1].cells.size() > 1 || layout.width == 2)) {
    --first;
    has_header = rows[first].numbers == 0;
  }
  has_header = options.has_header.value_or(has_header);
  if (first > 0) {
    file.note("skipped the title above line " + std::to_string(rows[first].line) + ", " +
              quote(join(rows[0].cells, " ")));
  }
  if (has_header) {
    layout.header = rows[first].cells;
    layout.width = layout.header.size();
    if (++first == rows.size()) {
      file.refuse(rows.back().line, "there is no row of numbers after the header " +
                                        quote(join(layout.header, ",")) + "; give at least one");
    }
  } else if (!options.has_header && first + 1 < rows.size() && layout.width > 2 &&
             counts_up(rows[first].cells, 0)) {
    file.note("line " + std::to_string(rows[first].line) +
                  " counts up like a header, but was read as numbers; if it is a header, " +
                  (options.holds_points ? "remove it" : "set \"header\": true"),
              true);
  }
  layout.first_line = rows[first].line;
  return layout;
}

}  // namespace permulearn::detail
