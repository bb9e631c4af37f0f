#pragma once

#include <array>
#include <vector>

#include "permulearn/core/detail/swap.hpp"
#include "permulearn/core/sampler.hpp"

namespace permulearn::detail {

/// The covariance C of the swap sampler's vertex, in O(n) time and memory: it is never formed.
class SwapCovariance {
public:
  explicit SwapCovariance(const Polytope& polytope);

  /// Sets the sampler's mean. `order` is as for Sampler::draw.
  void set_mean(ConstVector x, Order order);

  /// Replaces each of two vectors r by (C + ridge · I)⁻¹ r, for a positive ridge.
  void solve(double ridge, Vector first, Vector second);

private:
  using Pair = std::array<double, 2>;  // One entry for each right side.
  /// What the filter knows of an item's noise.
  struct Belief {
    double prior_variance;
    double variance;
    Pair mean;
  };
  struct Correction {
    double gain;
    Pair innovation;
  };

  Sampler sampler_;
  std::vector<Swap> swaps_;
  std::vector<Belief> beliefs_;
  std::vector<Correction> corrections_;
};

}  // namespace permulearn::detail
