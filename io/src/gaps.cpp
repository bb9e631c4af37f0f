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

bool is_gap(double value) { return std::isnan(value); }

/// How often something happened, and the first line on which it did.
struct Tally {
  std::size_t count = 0;
  std::size_t line = 0;

  void add(std::size_t where) { line = count++ == 0 ? where : line; }
  std::string describe(const std::string& what) const {
    return std::to_string(count) + ' ' + what + " (the first on line " + std::to_string(line) + ')';
  }
};

class GapCloser {
public:
  GapCloser(TextFile& file, Table& table, const TableOptions& options)
      : file_(file),
        table_(table),
        options_(options),
        width_(table.names.size()),
        items_(width_ - (options.target ? 1 : 0)),
        scored_(options.has_open_end ? count_scored_rows(file, table) : table.lines.size()) {}

  void close() {
    for (std::size_t row = 0; row < table_.lines.size(); ++row) {
      const Vector values =
          Vector(table_.values).subspan(row * width_, row < scored_ ? width_ : items_);
      if (std::ranges::none_of(values, is_gap) || settle(row, values)) {
        kept_.push_back(row);
      }
    }
    if (kept_.empty() || kept_[0] >= scored_) {
      file_.refuse(0, R"(every round lacks a value; leave the items with gaps out with "columns")" +
                          std::string(can_be_absent() ? R"(, or set "missing": "absent")" : ""));
    }
    report();
    table_.keep_rows(kept_);
  }

private:
  bool can_be_absent() const {
    return options_.allows_absence && options_.missing != Missing::absent;
  }

  /// For a row with a gap. Returns whether it stays.
  bool settle(std::size_t row, Vector values) {
    const std::size_t line = table_.lines[row];
    const Missing missing = options_.missing;
    const bool has_items = !std::ranges::all_of(values.first(items_), is_gap);
    if (missing == Missing::refuse || (missing == Missing::previous && kept_.empty())) {
      refuse(line, std::ranges::find_if(values, is_gap) - values.begin());
    }
    if (missing == Missing::skip_row || (missing == Missing::absent && !has_items)) {
      (has_items ? skipped_ : empty_).add(line);
      return false;
    }
    if (values.size() > items_ && is_gap(values.back())) {
      without_target_.add(line);
      if (missing == Missing::absent) {
        return false;
      }
    }
    for (std::size_t column = 0; column < values.size(); ++column) {
      if (is_gap(values[column]) && column < items_) {
        cells_.add(line);
      }
      if (is_gap(values[column]) && missing == Missing::previous) {
        values[column] = table_.values[kept_.back() * width_ + column];
      }
    }
    return true;
  }

  [[noreturn]] void refuse(std::size_t line, std::size_t column) const {
    const std::string cure =
        options_.missing == Missing::previous
            ? std::string(
                  R"(, and no previous one; give one, leave the item out with "columns", or set "missing" to )") +
                  (can_be_absent() ? R"("absent" or )" : "") + R"("skip_row")"
            : std::string("; give one, ") +
                  (options_.long_form ? "spell each item alike in every row, " : "") +
                  R"(or set "missing" to )" + options_.gap_cures();
    file_.refuse(line, "this round has no value for " + quote(table_.names[column]) + cure);
  }

  void report() const {
    const auto tell = [&](const Tally& tally, const std::string& what, const std::string& warning) {
      if (tally.count > 0) {
        file_.note(tally.describe(what) + warning, !warning.empty());
      }
    };
    tell(empty_, "row(s) with no value for any item were left out", "");
    tell(
        skipped_, "row(s) with a missing value were left out",
        options_.holds_changes
            ? R"(, and with them what the other assets earned there; to keep that, set "missing": "absent")"
            : "");
    if (options_.missing == Missing::absent) {
      tell(cells_, "value(s) are missing, and their items take no part in those rounds", "");
      tell(without_target_, "row(s) with no target were left out",
           "; only rows after the last target are forecast");
      return;
    }
    tell(
        cells_, "missing value(s) were filled from the round before",
        options_.holds_changes
            ? R"(, so an asset earns its last return again in each gap; set "missing": "absent", or fill the gaps yourself)"
            : "");
    tell(without_target_, "missing target(s) were filled from the round before",
         std::string(", so forecasts are scored against values that were never observed; remove "
                     "those rows, or set \"missing\" to ") +
             (can_be_absent() ? R"("absent" or )" : "") + R"("skip_row")");
  }

  TextFile& file_;
  Table& table_;
  const TableOptions& options_;
  std::size_t width_;
  std::size_t items_;
  std::size_t scored_;
  std::vector<std::size_t> kept_;
  Tally empty_;
  Tally skipped_;
  Tally without_target_;
  Tally cells_;
};

}  // namespace

void close_gaps(TextFile& file, Table& table, const TableOptions& options) {
  GapCloser(file, table, options).close();
}

}  // namespace permulearn::detail
