#pragma once

#include <vector>

#include "config/plan.hpp"
#include "store/metrics.hpp"

namespace permulearn::detail {

/// The logarithm of each run's last wealth, which a run's loss gives even where the wealth itself
/// has left the range of doubles.
class LogWealths {
public:
  LogWealths() = default;
  /// It stays empty unless the game is a market.
  explicit LogWealths(const SweepPoint& point);

  void add(std::size_t repetition, double loss, const Curves& curves);

  /// By repetition, NaN for one that has none. `metric` is one of the two wealths.
  const std::vector<double>& of(std::size_t metric) const { return logs_[metric - Metric::wealth]; }

  /// Gives a learner's or a baseline's entry its `out_of_range`, if it cannot show its wealth.
  void describe_in(Value& entry) const;

private:
  std::array<std::vector<double>, 2> logs_;
  std::size_t checkpoints_ = 0;
  bool has_fee_ = false;
  /// Where fees are unknown, the second logarithm is only an upper bound.
  bool knows_fees_ = true;
};

/// The `log10`, `is_exact` and `text` of a metric that an entry cannot show; else null.
const Value* out_of_range(const Value& entry, const char* metric);

/// Below this a wealth is out of range, since the squares in its standard error would underflow.
inline constexpr double least_shown_wealth = 1e-150;

}  // namespace permulearn::detail
