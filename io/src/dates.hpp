#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace permulearn::detail {

/// A date, a time of day, or both. Its numbers order such moments, and mean nothing else.
/// 01/02/2031 has two readings, and 13/02/2031 only the second; one that it lacks is NaN.
struct Moment {
  double month_first;
  double day_first;
  bool has_date;
};

/// Takes forms such as 2031-02-13T10:30:00+01:00, 13.2.2031, 2/13/31 9:05 PM, Feb 13, 2031,
/// 2031-02, 2031Q1 and 10:30.
std::optional<Moment> parse_moment(std::string_view cell);

/// The cells as numbers that rise with time: one list for each reading that fits them all. So there
/// is none unless all are moments, and there are two where day and month cannot be told apart.
std::vector<std::vector<double>> read_moments(const std::vector<std::string>& cells);

/// Whether a number reads as yyyymmdd, or as yyyymm.
bool is_numeric_date(double number);
bool is_numeric_month(double number);

}  // namespace permulearn::detail
