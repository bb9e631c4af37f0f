#include "games/convex/convex_kind.hpp"

#include <cmath>
#include <limits>

#include "games/linear/linear_kind.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

/// How far from 1 the weights of a mix may sum, as they are: those typed to ten digits do.
constexpr double mix_rounding = 1e-9;

/// Weights whose sum misses 1 as those in single precision do are scaled to sum to 1, since the
/// excess would be earned in every round. Any others stay as they are.
Polytope scaled_to_mix(const Polytope& polytope) {
  const double miss = std::abs(polytope.weight_sum() - 1);
  // The roundings of a sum's n terms add up as a random walk does.
  const double most = (1 + std::sqrt(polytope.items())) * std::numeric_limits<float>::epsilon();
  if (miss <= mix_rounding || miss > most) {
    return polytope;
  }
  std::vector<double> weights(polytope.weights().begin(), polytope.weights().end());
  for (double& weight : weights) {
    weight /= polytope.weight_sum();
  }
  return Polytope(std::move(weights));
}

}  // namespace

Polytope ConvexKind::fit_polytope(const std::string& type, const Polytope& polytope) const {
  Polytope mix = scaled_to_mix(polytope);
  const ConstVector c = mix.weights();
  if (c.back() < 0 || std::abs(mix.weight_sum() - 1) > mix_rounding) {
    throw InputError("the weights of " + quote(type) +
                     (c.back() < 0 ? " go down to " + format_number(c.back())
                                   : " sum to " + format_number(mix.weight_sum())) +
                     ", but those of a mix are at least 0 and sum to 1; use "
                     R"("simplex", "capped_simplex", or "weights" of that kind)");
  }
  if (source_.table().allows_absence && c.front() < 1 - mix_rounding) {
    throw InputError(
        quote(type) + " caps a weight at " + format_number(c.front()) +
        R"(, but under "missing": "absent" the weights of the items present are scaled up, which can break a cap; use "simplex", or set "missing" to "skip_row")");
  }
  return mix;
}

std::string ConvexKind::fit_learner(Learner& learner) const {
  return learner.feedback() != Feedback::full
             ? "learns from partial feedback, but a mix learns from its whole gradient; choose a "
               R"(full-information learner, such as "ml_poly", "boa", "eg" or "ftrl")"
             : "";
}

std::unique_ptr<Ledger> ConvexKind::open(const Game& game, Random& random,
                                         Feedback /*feedback*/) const {
  return std::make_unique<ConvexLedger>(game, environment(), source_, random);
}

// A learner cannot tell gradients from losses.
std::vector<Verdict> ConvexKind::check_learner(const Parameters& learner, const Game& game,
                                               const CheckHooks& hooks) const {
  return LinearKind(environment()).check_learner(learner, game, hooks);
}

}  // namespace permulearn::detail
