#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace permulearn::detail {

/// Of those values of(i), for i from `first` to before `end`, that are not NaN; 0 if there is none.
template <class Of>
double median(std::size_t first, std::size_t end, Of of) {
  std::vector<double> found;
  for (std::size_t i = first; i < end; ++i) {
    if (const double value = of(i); !std::isnan(value)) {
      found.push_back(value);
    }
  }
  const auto middle = found.begin() + static_cast<std::ptrdiff_t>(found.size() / 2);
  std::nth_element(found.begin(), middle, found.end());
  return found.empty() ? 0 : *middle;
}

}  // namespace permulearn::detail
