#include "run/ledger.hpp"

#include <cmath>

#include "permulearn/core/detail/text.hpp"
#include "run/linear_ledger.hpp"

namespace permulearn::detail {

std::unique_ptr<Ledger> open_ledger(const Game& game, const Environment& environment,
                                    Episode& episode, Random& random, Feedback feedback) {
  return std::make_unique<LinearLedger>(game, environment, episode, random, feedback);
}

void break_rule(std::int64_t round, const std::string& how) {
  throw std::runtime_error("in round " + std::to_string(round) + ", " + how);
}

void keep_metric(Curves& curves, std::size_t metric, std::int64_t round, double value) {
  if (!std::isfinite(value)) {
    break_rule(round, metrics[metric].name + (" has become " + format_number(value)));
  }
  curves[metric].push_back(value);
}

}  // namespace permulearn::detail
