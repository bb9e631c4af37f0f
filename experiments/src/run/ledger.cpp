#include "run/ledger.hpp"

#include <cmath>

#include "permulearn/core/detail/text.hpp"
#include "support/log.hpp"

namespace permulearn::detail {

std::string describe_failure(std::int64_t round) {
  return (round > 0 ? "in round " + std::to_string(round) + ", " : "") + describe_exception();
}

void keep_metric(Curves& curves, std::size_t metric, double value) {
  if (!std::isfinite(value)) {
    throw BrokenRule(metrics[metric].name + (" has become " + format_number(value)));
  }
  curves[metric].push_back(value);
}

}  // namespace permulearn::detail
