#include "support/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <set>
#include <utility>

namespace permulearn::detail {

double t95(std::size_t count) {
  // Most calls ask for the same count as the one before, and the quantile is slow.
  thread_local std::pair<std::size_t, double> last;
  if (last.first != count) {
    last = {count, quantile(boost::math::students_t(static_cast<double>(count - 1)), 0.975)};
  }
  return last.second;
}

PowerLaw fit_power_law(const std::vector<std::pair<double, double>>& points) {
  RunningMean mean_x;
  RunningMean mean_y;
  for (const auto& [x, y] : points) {
    mean_x.add(std::log(x));
    mean_y.add(std::log(y));
  }
  double squares = 0;
  double products = 0;
  for (const auto& [x, y] : points) {
    squares += std::pow(std::log(x) - mean_x.mean(), 2);
    products += (std::log(x) - mean_x.mean()) * (std::log(y) - mean_y.mean());
  }
  PowerLaw law{products / squares, {}};
  std::set<double> sizes;
  for (const auto& point : points) {
    sizes.insert(point.first);
  }
  if (sizes.size() > 2) {
    double residuals = 0;
    for (const auto& [x, y] : points) {
      residuals +=
          std::pow(std::log(y) - mean_y.mean() - law.exponent * (std::log(x) - mean_x.mean()), 2);
    }
    law.standard_error = std::sqrt(residuals / static_cast<double>(points.size() - 2) / squares);
  }
  return law;
}

}  // namespace permulearn::detail
