// The default rates as they were when result folders had format 1, kept to tell which stored runs
// still mean the same. What stands for the old rates never changes, and calls none of today's.
#include "permulearn/learners/detail/format_1.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/sum.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/learners/learners.hpp"
#include "rates/rates.hpp"

namespace permulearn::detail {
namespace format_1 {
namespace {

bool is_positive(double value) { return value > 0 && std::isfinite(value); }
double usable(double rate) { return is_positive(rate) ? rate : 1; }
/// By more than rounding; the margin was chosen.
bool differ(double before, double now) { return !(std::abs(before - now) <= 1e-6 * std::abs(now)); }

double diameter(const Polytope& polytope, const Divergence& phi, double shrink) {
  const double mean = polytope.mean_weight();
  CompensatedSum sum;
  for (const double weight : polytope.weights()) {
    sum += phi.value(weight + shrink * (mean - weight)) - phi.value(mean);
  }
  return sum.value();
}

double finite_diameter(const Game& game, const Divergence& phi) {
  const double whole = diameter(game.polytope, phi, 0);
  return std::isfinite(whole)
             ? whole
             : diameter(game.polytope, phi, 1 / (static_cast<double>(game.rounds) + 1));
}

double typical_curvature(const Polytope& polytope, const Divergence& phi) {
  const double mean = polytope.mean_weight();
  const double reach =
      std::min(mean - polytope.weights().back(), polytope.weights().front() - mean) / 2;
  return (phi.gradient(mean + reach) - phi.gradient(mean - reach)) / (2 * reach);
}

double least_curvature(const Divergence& phi, double low, double high) {
  const double at_ends = std::min(
      {phi.curvature(low), phi.curvature(high), phi.curvature(std::clamp(0.0, low, high))});
  for (int step = 0; step < 60; ++step) {
    const double third = (high - low) / 3;
    const bool is_left = phi.curvature(low + third) < phi.curvature(high - third);
    (is_left ? high : low) += is_left ? -third : third;
  }
  return std::min(at_ends, phi.curvature(low));
}

/// `name` is the divergence's.
double stability(const Game& game, const Divergence& phi, const std::string& name,
                 bool is_semi_bandit) {
  const Polytope& polytope = game.polytope;
  const ConstVector c = polytope.weights();
  const auto n = static_cast<double>(c.size());
  const double w = is_semi_bandit ? usable(game.losses.width()) : game.losses.width();
  double terms = 0;
  if (is_semi_bandit) {
    return n * n * c.front() / polytope.weight_sum() * w * w /
           (2 * format_1::typical_curvature(polytope, phi));
  }
  if (name == "entropy" || name == "kl") {
    terms = polytope.weight_sum() - n * phi.domain().lower;
  } else if (name == "euclidean" || name == "binary_entropy" || name == "tsallis" ||
             name == "log_barrier" || name == "hybrid" || name == "p_norm") {
    terms = n / least_curvature(phi, c.back(), c.front());
  }
  const bool is_proved = is_positive(diameter(polytope, phi, 0)) && is_positive(terms);
  return w * w / 8 * (is_proved ? terms : n / format_1::typical_curvature(polytope, phi));
}

std::string correction_of_ftrl(const Parameters& parameters, const Game& game,
                               const Value& settled) {
  const Spec& named = parameters["divergence"];
  const std::string& name = named.find("type")->text();
  const bool is_semi_bandit = parameters.type() == "semi_bandit_ftrl";
  if (is_semi_bandit && (name == "entropy" || name == "hybrid" ||
                         (name == "tsallis" && named.find("alpha")->number() == 0.5))) {
    return {};
  }
  const auto phi = divergences().make(named, game.polytope);
  const bool has_own_rate = parameters["eta"].is_number();
  const double before = format_1::finite_diameter(game, *phi);
  if (!(is_semi_bandit && has_own_rate) && differ(before, detail::finite_diameter(game, *phi))) {
    return "its rate and bound rested on a sum that had lost its digits";
  }
  const std::string& schedule = parameters.text("schedule");
  const bool falls = schedule == "auto" ? name == "tsallis" : schedule == "inverse_sqrt";
  const double rounds = falls ? 2 : static_cast<double>(game.rounds);
  const double eta =
      usable(std::sqrt(before / (stability(game, *phi, name, is_semi_bandit) * rounds)));
  const double now = settled.find("eta")->number();
  return has_own_rate || schedule == "adaptive" || !differ(eta, now)
             ? ""
             : "its default \"eta\" was " + format_number(eta) + " and is now " +
                   format_number(now);
}

}  // namespace
}  // namespace format_1

std::string correction_since_format_1(const Parameters& parameters, const Game& game) {
  const std::string& type = parameters.type();
  if (game.polytope.distinct_weights() == 1) {
    return {};
  }
  if (type == "ftrl" || type == "omd" || type == "semi_bandit_ftrl") {
    return format_1::correction_of_ftrl(parameters, game,
                                        learners().make(parameters, game)->settled_parameters());
  }
  const bool is_bandit = type == "osmd_rank" || type == "bandit_rank" || type == "comb_band";
  return is_bandit && !(parameters["eta"].is_number() && parameters["gamma"].is_number())
             ? R"(its defaults for "eta" and "gamma" have been tuned)"
             : "";
}

}  // namespace permulearn::detail
