#include "gaps.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

/// The rows up to the last one that has a target.
std::size_t count_scored_rows(const TextFile& file, const Table& table) {
  std::size_t rows = table.lines.size();
  while (rows > 0 && std::isnan(table.values[rows * table.names.size() - 1])) {
    --rows;
  }
  if (rows == 0) {
    file.refuse(0, "the target " + quote(table.names.back()) +
                       " has no value in any row; give its past values");
  }
  return rows;
}

}  // namespace

void close_gaps(TextFile& file, Table& table, const TableOptions& options) {
  const Missing missing = options.missing;
  const std::size_t width = table.names.size();
  const std::size_t scored =
      options.has_open_end ? count_scored_rows(file, table) : table.lines.size();
  const auto is_gap = [](double value) { return std::isnan(value); };
  std::vector<std::size_t> kept;
  std::size_t filled = 0;
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const Vector values =
        Vector(table.values).subspan(row * width, row < scored ? width : width - 1);
    const auto gap = std::find_if(values.begin(), values.end(), is_gap);
    if (gap != values.end() && missing == Missing::skip_row) {
      continue;
    }
    if (gap != values.end() && (missing == Missing::refuse || kept.empty())) {
      file.refuse(
          table.lines[row],
          "this round has no value for " + quote(table.names[gap - values.begin()]) +
              (missing == Missing::refuse
                   ? std::string("; give one, ") +
                         (options.long_form ? "spell each item alike in every row, " : "") +
                         R"(or set "missing" to "previous" or "skip_row")"
                   : R"(, and no previous one; give one, leave the item out with "columns", or set "missing" to "skip_row")"));
    }
    for (std::size_t column = 0; column < values.size(); ++column) {
      if (is_gap(values[column])) {
        values[column] = table.values[kept.back() * width + column];
        ++filled;
      }
    }
    kept.push_back(row);
  }
  if (kept.empty() || kept[0] >= scored) {
    file.refuse(0, R"(every round lacks a value; leave the items with gaps out with "columns")");
  }
  if (const std::size_t skipped = table.lines.size() - kept.size(); skipped + filled > 0) {
    file.note(skipped > 0
                  ? "left out " + std::to_string(skipped) + " row(s) with a missing value"
                  : "filled " + std::to_string(filled) + " missing value(s) from the round before");
  }
  table.keep_rows(kept);
}

}  // namespace permulearn::detail
