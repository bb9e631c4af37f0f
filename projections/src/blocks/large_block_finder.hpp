#pragma once

#include <array>
#include <optional>

#include "blocks/bucket_kernels.hpp"
#include "blocks/pooling.hpp"

namespace permulearn::detail {

/// Items that surely lie in one block, and so need no order among themselves.
struct LargeBlock {
  Range ranks;
  MeanItem mean;
};

/// Finds a large block from a histogram of θ, under the Euclidean or an entropy divergence.
///
/// A range of ranks lies within one block of the answer if it pools whole when solved alone, since
/// PAV may pool in any order and never splits. It pools whole just when, at its own pooled value,
/// no prefix of x sums to more than c's. Buckets are intervals of θ, so their counts give each one
/// its ranks, and so its weights, with no sort. Each θ is within half a width h of its bucket's
/// middle. So the pooled value is within h/2 of the one for the middles, and each x lies between
/// g at h above and below its value there. If the test holds even for those bounds, it holds for θ,
/// whatever the order inside the buckets.
class LargeBlockFinder {
public:
  explicit LargeBlockFinder(const Pooling& pooling) : pooling_(pooling) {}

  /// If it finds one, it lists the other items and their θ in the two padded arrays.
  std::optional<LargeBlock> find(ConstVector theta, std::uint32_t* others, double* other_theta);

private:
  /// The first and the last bucket take all that is beyond them, and are never in a large block.
  static constexpr std::size_t bucket_count = 192;

  bool place_buckets(ConstVector sample);
  void count_items(ConstVector theta, std::size_t items);
  Range largest_block();
  Range certain_part(Range buckets) const;
  std::size_t items_in(Range buckets) const {
    return starts_[buckets.end] - starts_[buckets.begin];
  }
  bool is_linear() const { return pooling_.g().kind == InverseGradient::Kind::linear; }

  const Pooling& pooling_;
  const BucketKernels& kernels_ = bucket_kernels();
  Buckets buckets_;
  /// g at each bucket's middle, less a constant or over a factor.
  std::array<double, bucket_count> middles_{};
  std::array<std::size_t, bucket_count + 1> starts_{};
  /// Each bucket's Σ(c − base), and its Σg with every item at the middle.
  std::array<double, bucket_count> weights_{};
  std::array<double, bucket_count> masses_{};
};

}  // namespace permulearn::detail
