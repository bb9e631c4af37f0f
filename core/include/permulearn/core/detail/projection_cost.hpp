#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// Times in nanoseconds, in bounded memory. Count, total and maximum are exact; quantiles come
/// from buckets at most 1/32 of their value wide.
struct PERMULEARN_EXPORT Timings {
  void add(std::uint64_t ns);
  Timings& operator+=(const Timings& other);
  /// Both are 0 while nothing was added.
  double mean_ns() const;
  double quantile_ns(double share) const;

  static constexpr std::size_t bucket_count = 1280;
  std::uint64_t count = 0;
  std::uint64_t total_ns = 0;
  std::uint64_t max_ns = 0;
  std::vector<std::uint64_t> buckets = std::vector<std::uint64_t>(bucket_count);
};

/// What one back-end has cost a learner so far.
struct ProjectionCost {
  std::string label;         ///< The back-end's `label`, by default its name.
  std::string method;        ///< What it has run; see Projector::method.
  bool warm_start = false;   ///< Whether it reuses the last round's work.
  bool is_compared = false;  ///< False for the back-end that drives the run.
  Timings timings;
  WorkCounts work;
  double max_difference = 0;  ///< The largest |xᵢ − the driver's xᵢ|, if compared.
};

}  // namespace permulearn::detail
