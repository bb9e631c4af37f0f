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
  const auto found =
      std::ranges::find_if(months, [&](auto month) { return month.starts_with(word); });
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

double date_of(const DateParts& parts, Moment::Way way) {
  const std::size_t count = parts.numbers.size();
  const bool is_named = parts.named_month > 0;
  const bool has_all = count + (is_named ? 1 : 0) == 3;
  if (count == 0 || count > 3) {
    return std::nan("");
  }
  const bool is_swapped =
      way == Moment::swapped && parts.digits[0] <= 2 && parts.digits.back() <= 2;
  if (is_swapped && is_named && count == 1) {
    constexpr int any_leap_year = 2000;
    return seconds_at(any_leap_year, parts.named_month, parts.numbers[0]);
  }
  const bool leads_with_year = is_swapped || parts.digits[0] == 4;
  const std::size_t digits = leads_with_year ? parts.digits[0] : parts.digits.back();
  if (digits != 4 && !(digits == 2 && (has_all || is_named))) {
    return std::nan("");
  }
  const bool is_early = way == Moment::early_month_first || way == Moment::early_day_first;
  int year = leads_with_year ? parts.numbers[0] : parts.numbers.back();
  year += year >= 100 ? 0 : (year < (is_early ? 30 : 69) ? 2000 : 1900);

  std::array<int, 3> rest{parts.named_month, 1, 1};
  std::copy_n(parts.numbers.begin() + (leads_with_year ? 1 : 0), count - 1,
              rest.begin() + (is_named ? 1 : 0));
  const int first = parts.is_quarter ? 3 * rest[0] : rest[0];
  const bool leads_with_day = (way == Moment::day_first || way == Moment::early_day_first) &&
                              has_all && !leads_with_year && !is_named;
  return leads_with_day ? seconds_at(year, rest[1], first) : seconds_at(year, first, rest[1]);
}

bool is_nan(double time) { return std::isnan(time); }

}  // namespace

std::optional<Moment> parse_moment(std::string_view cell) {
  constexpr std::size_t longest_moment = 48;
  if (cell.size() > longest_moment || parse_number(cell)) {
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
  Moment moment{{}, clock != 0};
  for (std::size_t way = 0; way < moment.times.size(); ++way) {
    moment.times[way] = *seconds + (clock == 0 ? 0 : date_of(*parts, Moment::Way{way}));
  }
  return std::ranges::all_of(moment.times, is_nan) ? std::nullopt : std::optional(moment);
}

std::vector<Reading> read_moments(const std::vector<std::string>& cells) {
  std::vector<Reading> readings;
  for (std::size_t way = 0; way <= Moment::swapped; ++way) {
    readings.push_back({Moment::Way{way}, {}});
  }
  for (const std::string& cell : cells) {
    const std::optional<Moment> moment = parse_moment(cell);
    std::erase_if(readings,
                  [&](const Reading& each) { return moment && is_nan(moment->times[each.way]); });
    for (Reading& each : readings) {
      each.times.push_back(moment ? moment->times[each.way] : std::nan(""));
    }
  }
  std::vector<Reading> different;
  for (Reading& each : readings) {
    if (std::ranges::none_of(different, [&](const Reading& known) {
          return std::ranges::equal(known.times, each.times,
                                    [](double a, double b) { return a == b || is_nan(a); });
        })) {
      different.push_back(std::move(each));
    }
  }
  return different;
}

bool is_numeric_date(double number) {
  // From 1800 to 2199.
  if (!(number >= 18'000'101 && number < 22'000'000) || !is_whole(number)) {
    return false;
  }
  const auto digits = static_cast<int>(number);
  return !std::isnan(seconds_at(digits / 10'000, digits / 100 % 100, digits % 100));
}

bool is_numeric_month(double number) {
  return is_whole(number) && is_numeric_date(100 * number + 1);
}

bool is_numeric_year(double number) {
  return is_whole(number) && is_numeric_month(100 * number + 1);
}

bool is_time_stamp(double number) {
  // From 1989 to 2096.
  return std::ranges::any_of(std::array{1.0, 1e3, 1e6, 1e9}, [&](double unit) {
    return number >= 6e8 * unit && number < 4e9 * unit;
  });
}

std::string natural_key(std::string_view text) {
  std::string key;
  for (std::size_t i = 0; i < text.size();) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789", i), text.size()) - i;
    // 24 digits hold any number of 64 bits, such as a time stamp in nanoseconds.
    key.append(digits > 0 && digits < 24 ? 24 - digits : 0, '0')
        .append(text, i, std::max<std::size_t>(digits, 1));
    i += std::max<std::size_t>(digits, 1);
  }
  return key;
}

}  // namespace permulearn::detail
