#include "cell_kinds.hpp"

#include <algorithm>
#include <initializer_list>

#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), normal_name(cell)) != words.end();
}

bool has_only(std::string_view cell, std::string_view letters) {
  return cell.find_first_not_of(letters) == std::string_view::npos;
}

}  // namespace

bool is_label_header(std::string_view cell) {
  return is_one_of(cell,
                   {"",           "#",     "index",  "idx",    "id",        "row",      "no",
                    "no.",        "t",     "round",  "step",   "date",      "datum",    "day",
                    "week",       "month", "year",   "period", "timestamp", "datetime", "time",
                    "unnamed: 0", "rowid", "row_id", "row id", "date_time", "date time"});
}

bool is_missing(std::string_view cell) {
  return is_one_of(cell, {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", ".", "#value!",
                          "#div/0!", "#ref!", "#num!", "#name?"});
}

bool is_date(std::string_view cell) {
  if (cell.empty() || decimal_digits.find(cell[0]) == std::string_view::npos ||
      !has_only(cell, "0123456789-/.:+ TZAPM")) {
    return false;
  }
  const std::size_t last_point = cell.rfind('.');
  const bool has_dots =
      std::count(cell.begin(), cell.end(), '.') == 2 && last_point - cell.find('.') <= 3;
  return has_dots || cell.find_first_of("-/:") != std::string_view::npos;
}

bool is_dressed_number(std::string_view cell) {
  // The bytes are those of the euro, pound and yen signs, and of no-break and thin spaces.
  constexpr std::string_view letters =
      "0123456789 .,'_%$()+-eE\xE2\x82\xAC\xC2\xA3\xA5\xA0\x80\xAF\x89\x99";
  return is_one_of(cell, {"true", "false"}) ||
         (has_only(cell, letters) && cell.find_first_of(decimal_digits) != std::string_view::npos &&
          cell[0] != 'e' && cell[0] != 'E' && !is_date(cell));
}

bool is_summary_label(std::string_view cell) {
  return is_one_of(cell, {"total", "totals", "grand total", "sum", "mean", "average"});
}

bool could_group_thousands(std::string_view cell, char mark) {
  cell.remove_prefix(std::min(cell.find_first_of(decimal_digits), cell.size()));
  const std::size_t place = cell.find(mark);
  return place >= 1 && place <= 3 && cell[0] != '0' && cell.size() == place + 4 &&
         has_only(cell.substr(place + 1), decimal_digits);
}

}  // namespace permulearn::detail
