#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

namespace permulearn::detail {

/// A mean and its standard error, by Welford's updates. The order of the values fixes every bit.
class RunningMean {
public:
  void add(double value) {
    const double step = value - mean_;
    mean_ += step / static_cast<double>(++count_);
    squares_ += step * (value - mean_);
  }

  std::size_t count() const { return count_; }
  double mean() const { return mean_; }
  /// None for fewer than two values.
  std::optional<double> standard_error() const {
    const auto count = static_cast<double>(count_);
    return count_ < 2 ? std::nullopt : std::optional(std::sqrt(squares_ / (count - 1) / count));
  }

private:
  std::size_t count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// How many standard errors make a 95% interval for a mean of `count` ≥ 2 values (Student's t).
double t95(std::size_t count);

/// The least-squares slope of ln y against ln x, for positive values and at least two different x.
struct PowerLaw {
  double exponent = 0;
  std::optional<double> standard_error;  ///< From the residuals; none for two different x.
};
PowerLaw fit_power_law(const std::vector<std::pair<double, double>>& points);

}  // namespace permulearn::detail
