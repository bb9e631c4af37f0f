#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "permulearn/core/polytope.hpp"
#include "permulearn/core/random.hpp"

namespace permulearn::testing {

inline const std::vector<std::string> pattern_names{
    "random",    "ties",    "equal",        "sorted",     "reversed", "zigzag",
    "last_bits", "outlier", "two_clusters", "magnitudes", "tiny",     "huge"};

/// Inputs of the kinds that trouble sorts and pooling. `scale` is the spread of `random`.
inline std::vector<double> make_pattern(const std::string& name, std::size_t n, double scale,
                                        Random& random) {
  std::vector<double> values(n);
  for (std::size_t i = 0; i < n; ++i) {
    const double normal = random.normal();
    double& value = values[i];
    value = scale * normal;
    if (name == "ties") {
      value = scale * std::round(2 * normal);
    } else if (name == "equal") {
      value = scale;
    } else if (name == "zigzag") {
      value = scale * (i % 2 == 0 ? 2.0 : -2.0) * static_cast<double>(i) / static_cast<double>(n);
    } else if (name == "last_bits") {
      value = scale * (1 + 0x1p-52 * static_cast<double>(random.below(n)));
    } else if (name == "outlier" && (i == 0 || i == n / 2)) {
      value = i == 0 ? 1e300 : -1e300;
    } else if (name == "two_clusters") {
      value += random.bernoulli(0.5) ? 1e14 * scale : 0;
    } else if (name == "magnitudes") {
      value = std::copysign(std::pow(10.0, 600 * random.uniform() - 300), normal);
    } else if (name == "tiny" || name == "huge") {
      value = normal * (name == "tiny" ? 1e-300 : 1e299);
    }
  }
  if (name == "sorted") {
    std::sort(values.begin(), values.end());
  } else if (name == "reversed") {
    std::sort(values.begin(), values.end(), std::greater<>());
  }
  return values;
}

/// d equally long runs of weights from 1 down to 1/d.
inline Polytope staircase(std::size_t n, std::size_t d) {
  std::vector<double> weights(n);
  for (std::size_t i = 0; i < n; ++i) {
    const std::size_t run = i * d / n;
    weights[i] = static_cast<double>(d - run) / static_cast<double>(d);
  }
  return Polytope(weights);
}

}  // namespace permulearn::testing
