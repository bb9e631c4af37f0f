#pragma once

#include <cstdint>
#include <vector>

#include "permulearn/core/vector.hpp"

namespace permulearn::benchmarks {

/// Projections as a textbook would write them: std::sort of indices, then scalar loops, in reused
/// buffers.
class Textbook {
public:
  explicit Textbook(ConstVector weights);

  /// Euclidean, by PAV on a stack.
  void pav(ConstVector z, Vector x);
  /// Binary entropy on [0, 1], by ScalingPAV to 1e-10.
  void scaling_pav(ConstVector theta, Vector x);

private:
  struct Block {
    double sum;
    double count;
  };

  void sort(ConstVector theta);

  std::vector<double> c_;
  std::vector<std::uint32_t> order_;
  std::vector<Block> blocks_;
  std::vector<double> sorted_;
  std::vector<double> y_;
};

/// Euclidean projection onto the simplex by Condat's algorithm ("Fast projection onto the simplex
/// and the ℓ₁ ball", 2016, figure 2), in reused buffers.
class Condat {
public:
  explicit Condat(std::size_t items) : active_(items), waiting_(items) {}

  void project(ConstVector y, Vector x);

private:
  std::vector<double> active_;
  std::vector<double> waiting_;
};

}  // namespace permulearn::benchmarks
