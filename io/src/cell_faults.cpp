// Why a cell of a chosen column cannot be used.
#include <algorithm>

#include "cell_kinds.hpp"
#include "grid.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

void require_one_decimal_mark(const TextFile& file, const Grid& grid,
                              const std::vector<std::size_t>& kept) {
  const auto first_with = [&](auto member) {
    const auto found = std::find_if(kept.begin(), kept.end(), [&](std::size_t column) {
      return static_cast<bool>(grid.scans[column].*member);
    });
    return found == kept.end() ? std::nullopt : std::optional(*found);
  };
  const auto refuse_cell = [&](std::size_t column, const Sighting& cell, const std::string& why) {
    file.refuse(cell.line,
                grid.describe(column) + " holds " + quote(cell.text) + ", " + why +
                    "; write the numbers with decimal points and no thousands separators, as "
                    "pandas does after read_csv with decimal= and thousands=");
  };
  const auto comma = first_with(&ColumnScan::comma);
  const auto point = first_with(&ColumnScan::point);
  const bool has_semicolons = grid.layout.delimiter == ';';
  if (comma && point) {
    refuse_cell(*comma, grid.scans[*comma].comma,
                "but line " + std::to_string(grid.scans[*point].point.line) + " holds " +
                    quote(grid.scans[*point].point.text) + ", so the decimal mark is unclear");
  }
  if (comma && !has_semicolons && !first_with(&ColumnScan::has_sure_comma)) {
    refuse_cell(*comma, grid.scans[*comma].comma, "whose comma may mark decimals or thousands");
  }
  if (point && has_semicolons && !first_with(&ColumnScan::has_sure_point) &&
      first_with(&ColumnScan::has_integer)) {
    refuse_cell(*point, grid.scans[*point].point, "whose point may mark decimals or thousands");
  }
}

std::string describe_fault(const Sighting& fault, bool is_gap, const TableOptions& options) {
  const std::string fill =
      options.holds_points ? "" : R"(, or set "missing" to )" + options.gap_cures();
  if (is_gap) {
    return (fault.text.empty() ? " is empty"
                               : " holds " + quote(fault.text) + ", a missing value") +
           "; fill in a number, or remove the row" + fill;
  }
  return " holds " + quote(fault.text) + ", which is no finite number; " +
         (is_dressed_number(fault.text) || looks_like_amount(fault.text)
              ? "write it plainly, with no unit, percent sign or thousands separator"
              : "correct it, or remove the row");
}

}  // namespace

void require_numbers(const TextFile& file, const Grid& grid,
                     const std::vector<std::size_t>& columns, const TableOptions& options) {
  const Sighting* first = nullptr;
  std::size_t place = 0;
  for (const std::size_t column : columns) {
    const ColumnScan& scan = grid.scans[column];
    for (const Sighting* fault : {&scan.word, &scan.gap}) {
      const bool counts = *fault && (fault == &scan.word || options.missing == Missing::refuse);
      if (counts && (first == nullptr || fault->line < first->line)) {
        first = fault;
        place = column;
      }
    }
  }
  if (first != nullptr) {
    std::string problem =
        grid.describe(place) + describe_fault(*first, first == &grid.scans[place].gap, options);
    if (first->text == grid.names[place]) {
      problem += ". This row repeats the header, so a second table may begin here";
    } else if (!grid.has_header() && first->line == grid.layout.first_line &&
               !options.holds_points) {
      problem += ". If this row is a header, set \"header\": true";
    }
    file.refuse(first->line, problem);
  }
  require_one_decimal_mark(file, grid, columns);
}

}  // namespace permulearn::detail
