#include "cell_kinds.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "permulearn/core/detail/text.hpp"
#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {
namespace {

constexpr std::string_view decimal_digits = "0123456789";

bool has_only(std::string_view cell, std::string_view letters) {
  return cell.find_first_not_of(letters) == std::string_view::npos;
}

/// The runs of letters, in lower case.
std::vector<std::string> words_of(std::string_view cell) {
  std::vector<std::string> words(1);
  for (const char letter : normal_name(cell)) {
    if (letter >= 'a' && letter <= 'z') {
      words.back() += letter;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  std::erase(words, "");
  return words;
}

}  // namespace

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), normal_name(cell)) != words.end();
}

bool is_label_header(std::string_view cell) {
  const std::vector<std::string> words = words_of(cell);
  const auto is_label_word = [](const std::string& word) {
    return is_one_of(
        word, {"index",     "idx",       "id",          "row",    "rowid",   "rowname", "rownames",
               "round",     "step",      "timestep",    "trial",  "episode", "epoch",   "iter",
               "iteration", "obs",       "observation", "date",   "datum",   "day",     "weekday",
               "hour",      "minute",    "week",        "month",  "quarter", "year",    "period",
               "time",      "timestamp", "datetime",    "unnamed"});
  };
  return is_one_of(cell, {"", "#", "no", "no.", "nr", "t", "ts"}) ||
         (!words.empty() && words.size() <= 2 &&
          (is_label_word(words.back()) || words[0] == "row" || words[0] == "date"));
}

bool names_an_id(std::string_view cell) {
  const std::vector<std::string> words = words_of(cell);
  return !words.empty() && words.back() == "id";
}

bool names_part_of_day(std::string_view cell) {
  return std::ranges::any_of(words_of(cell), [](const std::string& word) {
    return is_one_of(word, {"hour", "hr", "minute", "time", "period"});
  });
}

bool has_several_words(std::string_view cell) { return words_of(cell).size() > 1; }

bool has_digit(std::string_view cell) {
  return cell.find_first_of(decimal_digits) != std::string_view::npos;
}

bool opens_with_year(std::string_view cell) {
  const std::size_t digits = cell.find_first_not_of(decimal_digits);
  return (digits == 4 || digits == 8) && (cell.starts_with("19") || cell.starts_with("20")) &&
         !is_dressed_number(cell) && has_digit(cell.substr(digits)) && cell[digits] != '.' &&
         cell[digits] != ',';
}

bool is_missing(std::string_view cell) {
  return is_one_of(cell, {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "?", ".", "#value!",
                          "#div/0!", "#ref!", "#num!", "#name?"});
}

bool stands_for(double value, double code) {
  // Whole numbers up to 2²⁴ are exact in a float, and their neighbours must not match.
  const bool is_exact = is_whole(code) && std::abs(code) <= 0x1p24;
  return std::abs(value - code) <= (is_exact ? 0 : 0x1p-23 * std::abs(code));
}

bool looks_like_date(std::string_view cell) {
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
         (has_only(cell, letters) && has_digit(cell) && cell[0] != 'e' && cell[0] != 'E' &&
          !looks_like_date(cell));
}

bool is_one_dressed_number(std::string_view cell) {
  if (!has_digit(cell) || !is_dressed_number(cell)) {
    return false;
  }
  cell = cell.substr(0, cell.find_last_of(decimal_digits) + 1);
  cell.remove_prefix(cell.find_first_of(decimal_digits));
  // Each run of digits but the first and the last is a group of thousands.
  for (std::size_t end = cell.find_first_not_of(decimal_digits); end != std::string_view::npos;) {
    const std::size_t start = cell.find_first_of(decimal_digits, end);
    end = cell.find_first_not_of(decimal_digits, start);
    if (end != std::string_view::npos && end - start != 3) {
      return false;
    }
  }
  return true;
}

bool is_data_like(std::string_view cell) {
  return parse_number(cell) || looks_like_date(cell) || is_dressed_number(cell);
}

bool looks_like_amount(std::string_view cell) {
  const std::size_t first = cell.find_first_not_of("<>=~+-.$ ");
  return (first != std::string_view::npos &&
          decimal_digits.find(cell[first]) != std::string_view::npos) ||
         is_one_of(cell, {"yes", "no", "y", "n", "t", "f"});
}

bool names_a_place(std::string_view cell) {
  const std::vector<std::string> words = words_of(cell);
  return !words.empty() && std::all_of(words.begin(), words.end(), [](const std::string& word) {
    return is_one_of(
        word, {"rank", "choice", "place", "position", "pos", "pref", "preference", "st", "nd", "rd",
               "th", "first", "second", "third", "fourth", "fifth", "sixth", "last"});
  });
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
