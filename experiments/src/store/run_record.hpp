#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "permulearn/core/detail/projection_cost.hpp"

namespace permulearn::detail {

/// What is kept at each checkpoint.
struct Metric {
  enum : std::size_t { regret, expected_regret, pseudo_regret, segment_regret, bound };
};
inline constexpr std::array<const char*, 5> metric_names{
    "regret", "expected_regret", "pseudo_regret", "segment_regret", "bound"};

struct BackendRecord {
  ProjectionCost cost;
  /// Running totals at each checkpoint.
  std::vector<std::uint64_t> calls;
  std::vector<std::uint64_t> total_ns;
};

/// All that is kept of one run. Its size does not grow with the rounds.
struct RunRecord {
  std::uint64_t run = 0;
  std::string failure;  ///< If not empty, nothing below is set.

  std::array<std::vector<double>, metric_names.size()> curves;  ///< Empty where not defined.
  double loss = 0;
  double expected_loss = 0;  ///< Defined if expected regret is.
  double best_fixed_loss = 0;
  double round_ns = 0;
  std::string settled_parameters;           ///< JSON; only in a first repetition.
  std::vector<std::uint64_t> best_ranking;  ///< Likewise, and only for named items.
  std::vector<BackendRecord> backends;
};

/// The stored form, which keeps every bit of every number.
std::string encode(RunRecord& record);
/// Throws InputError if the bytes are no record.
RunRecord decode(std::string_view bytes);
/// Only `run` and `failure`.
RunRecord decode_head(std::string_view bytes);

}  // namespace permulearn::detail
