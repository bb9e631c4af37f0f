#pragma once

#include <cstddef>

namespace permulearn::detail {

/// Finds the suffix with the most negative sum, from terms given back to front. The sum restarts
/// at each new extreme, so that one huge term cannot swamp those before it.
struct SuffixSearch {
  std::size_t start;  ///< Of the best suffix so far; the end while no sum was negative.
  double sum = 0;

  /// Adds the terms from `place` up to those already given. Returns whether that is a new best.
  bool add(std::size_t place, double terms) {
    sum += terms;
    if (sum < 0) {
      start = place;
      sum = 0;
      return true;
    }
    return false;
  }
};

}  // namespace permulearn::detail
