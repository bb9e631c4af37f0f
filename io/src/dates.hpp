#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace permulearn::detail {

/// A date, a time of day, or both.
struct Moment {
  /// The ways to read one. The first two put a year of two digits in 1969 to 2068, and the next two
  /// in 1930 to 2029. The last takes 24-01-31 for a day of 2024, and "Jan 24" for a day of no year.
  enum Way : std::size_t { month_first, day_first, early_month_first, early_day_first, swapped };

  /// For each way a number that orders moments, and means nothing else; NaN if it does not fit.
  std::array<double, swapped + 1> times;
  bool has_date;
};

/// Takes forms such as 2031-02-13T10:30:00+01:00, 13.2.2031, 2/13/31 9:05 PM, Feb 13, 2031,
/// 2031-02, 2031Q1 and 10:30.
std::optional<Moment> parse_moment(std::string_view cell);

/// Cells as numbers that rise with time, and NaN for each that is no moment.
struct Reading {
  Moment::Way way;
  std::vector<double> times;
};

/// The different readings that fit every moment among the cells, in the order of their ways.
std::vector<Reading> read_moments(const std::vector<std::string>& cells);

/// Whether a number reads as yyyymmdd, as yyyymm, or as yyyy.
bool is_numeric_date(double number);
bool is_numeric_month(double number);
bool is_numeric_year(double number);

/// Seconds since 1970, or thousandths, millionths or billionths of them.
bool is_time_stamp(double number);

/// With its runs of digits padded, so that "week 9" comes before "week 10".
std::string natural_key(std::string_view text);

/// Each key's place among the different ones.
template <class Key>
std::vector<std::size_t> places_of(const std::vector<Key>& keys) {
  std::vector<Key> sorted = keys;
  std::sort(sorted.begin(), sorted.end());
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  std::vector<std::size_t> places;
  places.reserve(keys.size());
  for (const Key& key : keys) {
    places.push_back(std::lower_bound(sorted.begin(), sorted.end(), key) - sorted.begin());
  }
  return places;
}

}  // namespace permulearn::detail
