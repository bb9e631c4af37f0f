// A column's values decide whether it labels the rows. Its name only lowers how much they must
// show.
#include "item_columns.hpp"

#include <algorithm>
#include <cmath>

#include "cell_kinds.hpp"
#include "dates.hpp"
#include "permulearn/core/detail/text.hpp"
#include "timeline.hpp"

namespace permulearn::detail {
namespace {

/// How much a column of numbers looks like a label of the rows.
enum class Evidence {
  none,
  faint,   ///< Labels could look so, and so could losses.
  clear,   ///< Losses seldom look so.
  strong,  ///< Losses do not.
};

/// The steps from each row to the next.
struct Steps {
  explicit Steps(ConstVector values) : count(values.size() - 1) {
    for (std::size_t row = 1; row < values.size(); ++row) {
      const double step = values[row] - values[row - 1];
      rises += step > 0 ? 1 : 0;
      falls += step < 0 ? 1 : 0;
      ones += std::abs(step) == 1 ? 1 : 0;
      are_even = are_even && step != 0 &&
                 std::abs(step - (values[1] - values[0])) <= 1e-6 * std::abs(step);
    }
  }

  bool are_monotone() const { return (rises == 0) != (falls == 0); }
  bool are_strict() const { return rises == count || falls == count; }

  /// As months or weekdays do, or a counter that starts again.
  bool cycle() const { return rises >= 6 && 4 * ones >= 3 * (rises + falls) && rises >= 3 * falls; }

  std::size_t count;
  std::size_t rises = 0;
  std::size_t falls = 0;
  std::size_t ones = 0;
  bool are_even = true;
};

// The numbers of rows were chosen: the more easily losses fall into a pattern, the longer it must
// be.
Evidence weigh(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty()) {
    return Evidence::none;
  }
  const auto all = [&](auto test) { return std::all_of(values.begin(), values.end(), test); };
  const bool are_whole = all(is_whole);
  const std::size_t rows = values.size();
  const Steps steps(values);
  const auto [least, greatest] = std::minmax_element(values.begin(), values.end());
  const bool are_dates = all(is_numeric_date) || all(is_numeric_month);
  const bool is_counter = are_whole && steps.are_strict() && steps.ones == steps.count;
  const bool is_ordered = steps.are_monotone();
  if ((is_counter && rows >= 12) ||
      (is_ordered &&
       ((are_dates && rows >= 3) || (all(is_time_stamp) && rows >= (steps.are_even ? 3 : 8))))) {
    return Evidence::strong;
  }
  const std::size_t changes = steps.rises + steps.falls;
  const bool cycles = are_whole && *greatest - *least >= 3 && steps.cycle();
  if (are_dates || all(is_time_stamp) || cycles || (is_counter && rows >= 3) ||
      (steps.are_even && rows >= 5) || (are_whole && is_ordered && changes >= 11)) {
    return Evidence::clear;
  }
  const bool are_flips = *least >= -1 && *greatest <= 1 && rows > 2 && !is_ordered && changes > 0;
  return (are_whole && !are_flips) || (is_ordered && (rows >= 8 || (steps.are_even && rows >= 3)))
             ? Evidence::faint
             : Evidence::none;
}

/// Whether a column's cells count the rows, plainly or as "Day 1", "Day 2" do.
bool counts_rows(const Grid& grid, std::size_t column) {
  std::vector<double> numbers = grid.column_values(column);
  const ColumnScan& scan = grid.scans[column];
  const auto words_in = [](std::string cell) {
    std::erase_if(cell, [](char letter) { return letter >= '0' && letter <= '9'; });
    return cell;
  };
  if (!scan.has_number) {
    const std::string words = words_in(scan.digits.text);
    for (std::size_t row = 0; row < scan.texts.size(); ++row) {
      const std::string& cell = scan.texts[row];
      if (words_in(cell) != words || !has_digit(cell) || looks_like_amount(cell)) {
        return false;
      }
      numbers[row] = std::strtod(&cell[cell.find_first_of("0123456789")], nullptr);
    }
  }
  std::erase_if(numbers, [](double number) { return std::isnan(number); });
  if (numbers.empty()) {
    return false;
  }
  const Steps steps(numbers);
  // A counter may skip rows that were taken out, but so may a forecast such as "last_year" rise.
  const bool may_skip = scan.has_number && !has_several_words(grid.names[column]);
  return (scan.has_number && steps.are_even && steps.count > 1) || steps.cycle() ||
         ((steps.rises == 0 || steps.falls == 0) &&
          (may_skip || steps.ones == steps.rises + steps.falls));
}

class ItemFinder {
public:
  ItemFinder(TextFile& file, const Grid& grid, const TableOptions& options)
      : file_(file), grid_(grid), options_(options), evidence_(grid.names.size()) {
    for (std::size_t column = 0; column < evidence_.size(); ++column) {
      if (grid.is_label[column]) {
        continue;
      }
      evidence_[column] = weigh(grid.column_values(column));
      numeric_ += grid.scans[column].has_number ? 1 : 0;
      patterned_ += evidence_[column] >= Evidence::clear ? 1 : 0;
      fractional_ += grid.scans[column].point || grid.scans[column].comma ? 1 : 0;
    }
  }

  /// `is_leading` if no item stands before it.
  bool holds_item(std::size_t column, bool is_leading) {
    const ColumnScan& scan = grid_.scans[column];
    const bool is_named = grid_.has_header() && is_label_header(grid_.names[column]);
    if (grid_.is_label[column] || (column == 0 && grid_.layout.has_row_names)) {
      return leave_out(column);
    }
    if (!scan.has_number) {
      return holds_mistyped_item(column, is_leading, is_named);
    }
    if (scan.word) {
      return !(is_named && is_leading) || leave_out(column);
    }
    return is_named ? holds_item_despite_name(column, is_leading)
                    : holds_item_despite_values(column, is_leading);
  }

private:
  /// Whether no user would miss it among the items: words, row names, dates or a counter.
  bool is_plain_label(std::size_t column) const {
    const ColumnScan& scan = grid_.scans[column];
    const std::string& name = grid_.names[column];
    const bool names_rows = column == 0 && (name.empty() || names_an_id(name) ||
                                            is_one_of(name, {"unnamed: 0", "index", "rownames"}));
    if (grid_.is_label[column] || names_rows || !(scan.has_number || scan.digits)) {
      return true;
    }
    const TimeKind kind = time_kind_of(grid_, column);
    const bool is_named_date = kind == TimeKind::count &&
                               (parse_moment(scan.word.text) || looks_like_date(scan.word.text));
    // Amounts can be as large as years or time stamps, but do not keep rising.
    const bool could_be_amounts = scan.has_number && evidence_[column] < Evidence::strong &&
                                  has_several_words(name) &&
                                  !Steps(grid_.column_values(column)).are_monotone();
    return (kind > TimeKind::count && !could_be_amounts) || is_named_date ||
           counts_rows(grid_, column);
  }

  /// Returns false, for "no item".
  bool leave_out(std::size_t column) {
    if (!is_plain_label(column)) {
      const ColumnScan& scan = grid_.scans[column];
      return doubt(column,
                   scan.has_number ? "is named like a label of the rows"
                                   : "holds " + quote(scan.digits.text) +
                                         ", which is no plain number, date or counter",
                   false);
    }
    file_.note(grid_.describe(column) + " labels the rows, and is no item");
    return false;
  }

  /// Returns `is_kept`.
  bool doubt(std::size_t column, const std::string& why, bool is_kept) {
    const char* cure =
        options_.holds_points
            ? (is_kept ? "if that is wrong, remove it" : "if that is wrong, give it another name")
        : is_kept ? R"(if that is wrong, name it under "labels", or list the items under "columns")"
        : grid_.scans[column].word
            ? R"(if it is an item, write its numbers plainly; if not, name it under "labels", or list the items under "columns")"
            : R"(if it is an item, list the items under "columns"; if not, name it under "labels")";
    constexpr std::size_t most_warnings = 10;
    file_.note(grid_.describe(column) + ' ' + why +
                   (is_kept ? ", but was read as an item; " : ", so it was left out; ") + cure,
               doubts_ < most_warnings);
    if (doubts_++ == most_warnings) {
      file_.warn(
          "further columns are in doubt as well; `permulearn validate` and the report list them "
          "all");
    }
    return is_kept;
  }

  bool holds_item_despite_name(std::size_t column, bool is_leading) {
    const Evidence evidence = evidence_[column];
    const bool is_unnamed = grid_.names[column].empty();
    // Whole numbers stand out only among fractions.
    const bool stands_out =
        fractional_ > 0 && !grid_.scans[column].point && !grid_.scans[column].comma;
    if (evidence == Evidence::strong ||
        (is_leading && (evidence == Evidence::clear ||
                        (evidence == Evidence::faint && (stands_out || is_unnamed))))) {
      return leave_out(column);
    }
    if (evidence == Evidence::none) {
      return !is_leading || column > 0 ||
             doubt(column, "is named like a label of the rows", !is_unnamed);
    }
    const bool is_label =
        evidence == Evidence::clear ||
        (is_leading ? column == 0 || Steps(grid_.column_values(column)).falls == 0 : stands_out);
    return doubt(column, "may label the rows, by its name and its values", !is_label);
  }

  bool holds_item_despite_values(std::size_t column, bool is_leading) {
    const Evidence evidence = evidence_[column];
    // Where most columns look so, that is how this table's items look.
    const bool is_unusual =
        patterned_ < numeric_ && (patterned_ <= 2 || 2 * patterned_ <= numeric_);
    const bool is_telling =
        evidence == Evidence::strong ||
        (evidence == Evidence::clear && (grid_.rows() >= 6 || (is_leading && fractional_ > 0)));
    if (!is_unusual || !is_telling) {
      return true;
    }
    const bool must_stay = file_.is_array || (options_.holds_points && !grid_.has_header());
    return doubt(column, "runs like a counter, a date or a time",
                 evidence != Evidence::strong || must_stay);
  }

  // Words label rows only where they cannot be mistyped numbers. In a table of one row, or after
  // the first item of a table with no header, they could.
  bool holds_mistyped_item(std::size_t column, bool is_leading, bool is_named) {
    const ColumnScan& scan = grid_.scans[column];
    const std::optional<Moment> moment = parse_moment(scan.word.text);
    const bool could_be_mistyped = (grid_.rows() == 1 && !(grid_.has_header() && is_leading)) ||
                                   (!grid_.has_header() && !is_leading);
    const bool is_date = moment && (moment->has_date || is_leading);
    if (!is_named && !is_date &&
        (!scan.word || scan.has_dressed_number ||
         (could_be_mistyped && !looks_like_date(scan.word.text)))) {
      return true;
    }
    const bool is_label = is_date || (is_named && (column == 0 || moment)) ||
                          opens_with_year(scan.word.text) || !looks_like_amount(scan.word.text);
    return is_label ? leave_out(column)
                    : doubt(column, "holds " + quote(scan.word.text) + ", which is no plain number",
                            false);
  }

  TextFile& file_;
  const Grid& grid_;
  const TableOptions& options_;
  std::vector<Evidence> evidence_;
  std::size_t numeric_ = 0;
  std::size_t patterned_ = 0;
  std::size_t fractional_ = 0;
  std::size_t doubts_ = 0;
};

}  // namespace

std::vector<std::size_t> find_item_columns(TextFile& file, const Grid& grid, std::size_t target,
                                           const TableOptions& options) {
  ItemFinder finder(file, grid, options);
  std::vector<std::size_t> items;
  for (std::size_t column = 0; column < grid.names.size(); ++column) {
    if (column != target && finder.holds_item(column, items.empty() && column < target)) {
      items.push_back(column);
    }
  }
  if (items.empty()) {
    const std::string& cell = grid.scans[0].word.text;
    file.refuse(grid.layout.first_line,
                "no column holds items" +
                    (cell.empty() ? "" : ": " + quote(cell) + " is no number") +
                    "; separate numbers by commas, semicolons, tabs or spaces" +
                    (options.holds_points ? "" : ballot_hint));
  }
  return items;
}

}  // namespace permulearn::detail
