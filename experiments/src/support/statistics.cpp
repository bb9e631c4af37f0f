#include "support/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>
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

}  // namespace permulearn::detail
