#include "run/ledger.hpp"

#include <cmath>

#include "games/clicks/click_ledger.hpp"
#include "games/convex/convex_ledger.hpp"
#include "games/linear/linear_ledger.hpp"
#include "permulearn/core/detail/text.hpp"
#include "support/log.hpp"

namespace permulearn::detail {

std::unique_ptr<Ledger> open_ledger(const Game& game, const Environment& environment,
                                    Random& random, Feedback feedback) {
  if (const auto* model = dynamic_cast<const ClickModel*>(&environment)) {
    return std::make_unique<ClickLedger>(game, *model, random);
  }
  if (const auto* convex = dynamic_cast<const ConvexGame*>(&environment)) {
    return std::make_unique<ConvexLedger>(game, environment, *convex, random);
  }
  return std::make_unique<LinearLedger>(game, environment, random, feedback);
}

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
