#pragma once

#include <cstddef>
#include <cstdint>

namespace permulearn::detail {

/// θ falls in the bucket ⌊(top − θ) · scale⌋, clamped to [0, last].
struct Buckets {
  double top = 0;
  double scale = 0;
  double last = 0;
};

struct BucketKernels {
  /// Adds each θ to its bucket's count.
  void (*count)(const double* theta, std::size_t items, Buckets buckets, std::uint32_t* counts);

  /// Lists the items outside the buckets [begin, end), and their θ, in padded arrays. Returns the
  /// sum over those inside of θ − top, or of its exponential.
  double (*set_aside)(const double* theta, std::size_t items, Buckets buckets, std::size_t begin,
                      std::size_t end, bool sums_exponentials, std::uint32_t* others,
                      double* other_theta);
};

/// The kernels of the SIMD target in use.
const BucketKernels& bucket_kernels();

}  // namespace permulearn::detail
