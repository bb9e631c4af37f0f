#include "run/ledger.hpp"

#include <cmath>

#include "permulearn/core/detail/text.hpp"
#include "run/click_ledger.hpp"
#include "run/convex_ledger.hpp"
#include "run/linear_ledger.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

std::string in_round(std::int64_t round, const std::string& what) {
  return round > 0 ? "in round " + std::to_string(round) + ", " + what : what;
}

}  // namespace

std::unique_ptr<Ledger> open_ledger(const Game& game, const Environment& environment,
                                    Episode& episode, Random& random, Feedback feedback) {
  if (dynamic_cast<const ClickModel*>(&environment) != nullptr) {
    return std::make_unique<ClickLedger>(game, static_cast<ClickEpisode&>(episode), random,
                                         feedback);
  }
  if (const auto* convex = dynamic_cast<const ConvexGame*>(&environment)) {
    return std::make_unique<ConvexLedger>(game, *convex, static_cast<RecordEpisode&>(episode),
                                          random, feedback);
  }
  return std::make_unique<LinearLedger>(game, environment, episode, random, feedback);
}

std::string describe_failure(std::int64_t round) {
  try {
    throw;
  } catch (const BrokenRule& broken) {
    return broken.what();
  } catch (...) {
    return in_round(round, describe_exception());
  }
}

void break_rule(std::int64_t round, const std::string& how) {
  throw BrokenRule(in_round(round, how));
}

void refuse_play(std::int64_t round, ConstVector vertex) {
  break_rule(round, "the learner played " +
                        Value(std::vector(vertex.begin(), vertex.end())).to_string() +
                        ", which is no vertex; a play must be a permutation of the weights");
}

void refuse_length(std::int64_t round, const char* what, std::size_t length, std::size_t items) {
  break_rule(round, what + (" has " + std::to_string(length)) + " entries for " +
                        std::to_string(items) + " items");
}

void keep_metric(Curves& curves, std::size_t metric, std::int64_t round, double value) {
  if (!std::isfinite(value)) {
    break_rule(round, metrics[metric].name + (" has become " + format_number(value)));
  }
  curves[metric].push_back(value);
}

}  // namespace permulearn::detail
