#include "dates.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "cell_kinds.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
bool is_letter(char letter) { return letter >= 'a' && letter <= 'z'; }

/// NaN if there is no such day.
double seconds_at(int year, int month, int day) {
  using namespace std::chrono;
  if (year < 1000 || year > 2999 || month < 1 || month > 12 || day < 1 || day > 31) {
    return std::nan("");
  }
  const year_month_day date = std::chrono::year(year) / month / day;
  return date.ok() ? 86'400.0 * static_cast<double>(sys_days(date).time_since_epoch().count())
                   : std::nan("");
}

/// 1 to 12, or 0.
int month_called(std::string_view word) {
  constexpr std::array<std::string_view, 12> months{
      "january", "february", "march",     "april",   "may",      "june",
      "july",    "august",   "september", "october", "november", "december"};
  const auto found = std::find_if(months.begin(), months.end(),
                                  [&](auto month) { return month.starts_with(word); });
  return word.size() < 3 || found == months.end() ? 0
                                                  : static_cast<int>(found - months.begin()) + 1;
}

/// The seconds since midnight of "hh:mm:ss.s", less the offset of any zone that follows.
std::optional<double> parse_clock(std::string_view text) {
  const auto take_seconds = [&text] {
    double total = 0;
    double unit = 3600;
    for (bool goes_on = true; goes_on; unit /= 60) {
      const std::size_t length = std::min(text.find_first_not_of("0123456789."), text.size());
      const double number = parse_number(text.substr(0, length)).value_or(std::nan(""));
      // A zone may be written +0130.
      total += unit == 3600 && length == 4
                   ? 3600 * std::floor(number / 100) + 60 * std::fmod(number, 100)
                   : unit * number;
      goes_on = length < text.size() && text[length] == ':';
      text = trim(text.substr(length + (goes_on ? 1 : 0)));
    }
    return total;
  };
  double seconds = take_seconds();
  if (text.starts_with("am") || text.starts_with("pm")) {
    seconds = std::fmod(seconds, 43'200) + (text[0] == 'p' ? 43'200 : 0);
    text = trim(text.substr(2));
  }
  if (text.starts_with('+') || text.starts_with('-')) {
    const double sign = text[0] == '+' ? 1 : -1;
    text.remove_prefix(1);
    seconds -= sign * take_seconds();
  }
  return std::isfinite(seconds) && is_one_of(text, {"", "z", "utc", "gmt"}) ? std::optional(seconds)
                                                                            : std::nullopt;
}

struct DateParts {
  std::vector<int> numbers;
  std::vector<std::size_t> digits;
  int named_month = 0;
  bool is_quarter = false;
};

std::optional<DateParts> split_date(std::string_view text) {
  DateParts parts;
  while (!text.empty()) {
    const bool is_number = is_digit(text[0]);
    const auto length = static_cast<std::size_t>(
        std::find_if_not(text.begin(), text.end(), is_number ? is_digit : is_letter) -
        text.begin());
    const std::string_view token = text.substr(0, std::max<std::size_t>(length, 1));
    text.remove_prefix(token.size());
    if (is_number && length <= 4) {
      parts.numbers.push_back(static_cast<int>(parse_number(token).value_or(0)));
      parts.digits.push_back(length);
    } else if (const int month = month_called(token); month > 0) {
      parts.named_month = month;
    } else if (token == "q") {
      parts.is_quarter = true;
    } else if (!is_one_of(token, {"", "-", "/", ".", ",", "t", "m", "mon", "tue", "wed", "thu",
                                  "fri", "sat", "sun"})) {
      return std::nullopt;
    }
  }
  return parts;
}

Moment date_of(DateParts parts) {
  std::vector<int>& numbers = parts.numbers;
  const bool leads_with_year = !numbers.empty() && parts.digits[0] == 4;
  const bool has_all = numbers.size() + (parts.named_month > 0 ? 1 : 0) == 3;
  const bool has_year =
      leads_with_year ||
      (!numbers.empty() && (parts.digits.back() == 4 ||
                            (parts.digits.back() == 2 && (has_all || parts.named_month > 0))));
  if (!has_year || numbers.size() > 3) {
    return {std::nan(""), std::nan(""), true};
  }
  int year = leads_with_year ? numbers.front() : numbers.back();
  year += year >= 100 ? 0 : (year < 69 ? 2000 : 1900);
  numbers.erase(leads_with_year ? numbers.begin() : numbers.end() - 1);
  if (parts.named_month > 0) {
    numbers.insert(numbers.begin(), parts.named_month);
  }
  numbers.resize(std::max<std::size_t>(numbers.size(), 1));
  const int first = parts.is_quarter ? 3 * numbers[0] : numbers[0];
  const int second = numbers.size() > 1 ? numbers[1] : 1;
  const bool has_two_readings = has_all && !leads_with_year && parts.named_month == 0;
  return {seconds_at(year, first, second),
          has_two_readings ? seconds_at(year, second, first) : seconds_at(year, first, second),
          true};
}

}  // namespace

std::optional<Moment> parse_moment(std::string_view cell) {
  if (cell.size() > 48 || parse_number(cell)) {
    return std::nullopt;
  }
  const std::string lowered = normal_name(cell);
  const std::string_view text = lowered;
  const std::size_t colon = text.find(':');
  const std::size_t clock =
      colon == std::string_view::npos
          ? text.size()
          : (colon == 0 ? 0 : text.find_last_not_of("0123456789", colon - 1) + 1);
  const std::optional<double> seconds = clock < text.size() ? parse_clock(text.substr(clock)) : 0;
  const std::optional<DateParts> parts = split_date(text.substr(0, clock));
  if (!seconds || !parts || text.empty()) {
    return std::nullopt;
  }
  const Moment date = clock == 0 ? Moment{0, 0, false} : date_of(*parts);
  if (std::isnan(date.month_first) && std::isnan(date.day_first)) {
    return std::nullopt;
  }
  return Moment{date.month_first + *seconds, date.day_first + *seconds, date.has_date};
}

std::vector<std::vector<double>> read_moments(const std::vector<std::string>& cells) {
  std::vector<std::vector<double>> readings(2);
  for (const std::string& cell : cells) {
    const std::optional<Moment> moment = parse_moment(cell);
    if (!moment) {
      return {};
    }
    readings[0].push_back(moment->month_first);
    readings[1].push_back(moment->day_first);
  }
  std::erase_if(readings, [](const std::vector<double>& times) {
    return std::any_of(times.begin(), times.end(), [](double time) { return std::isnan(time); });
  });
  readings.erase(std::unique(readings.begin(), readings.end()), readings.end());
  return readings;
}

bool is_numeric_date(double number) {
  if (!(number >= 18'000'101 && number < 22'000'000) || number != std::floor(number)) {
    return false;
  }
  const auto digits = static_cast<int>(number);
  return !std::isnan(seconds_at(digits / 10'000, digits / 100 % 100, digits % 100));
}

bool is_numeric_month(double number) {
  return number == std::floor(number) && is_numeric_date(100 * number + 1);
}

}  // namespace permulearn::detail
