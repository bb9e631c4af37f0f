// A Kalman smoother over the swaps.
//
// A swap of the items a and b with probability p mixes their weights, (w_a, w_b) ← ((1 − p)w_a +
// p w_b, p w_a + (1 − p)w_b), and adds ±(coin − p)(w_a − w_b). That noise is uncorrelated with all
// before it, and has the variance q = p(1 − p)E(w_a − w_b)². Since a then leaves for good, no two
// items that are still to be swapped have met, even through others, and so
// E(w_a − w_b)² = var_a + var_b + gap².
//
// Hence C is the covariance of a linear system's final state, and C + λI that of the state seen
// through white noise of variance λ. To solve (C + λI)y = r is to smooth the sightings r. The
// forward pass sees each item as it leaves: it keeps the innovation e = (r_a − m_a)/(s_aa + λ), and
// corrects b's mean m_b and variance s_b with the gain k = s_ab/(s_aa + λ). The backward pass is
// its transpose: y_a = e − k h_b, and the adjoints h mix as the weights did.
#include "sampling/swap_covariance.hpp"

#include <algorithm>
#include <cassert>

namespace permulearn::detail {

SwapCovariance::SwapCovariance(const Polytope& polytope)
    : sampler_(polytope, Sampler::Method::swaps),
      beliefs_(polytope.items()),
      corrections_(polytope.items()) {
  swaps_.reserve(polytope.items());
}

void SwapCovariance::set_mean(ConstVector x, Order order) { sampler_.list_swaps(x, order, swaps_); }

void SwapCovariance::solve(double ridge, Vector first, Vector second) {
  assert(ridge > 0 && first.size() == beliefs_.size() && second.size() == beliefs_.size());
  const std::array sides{first, second};
  std::fill(beliefs_.begin(), beliefs_.end(), Belief{});
  for (std::size_t i = 0; i < swaps_.size(); ++i) {
    const Swap& swap = swaps_[i];
    const Belief a = beliefs_[swap.leaving];
    Belief& b = beliefs_[swap.staying];
    const double p = swap.probability;
    const double stay = 1 - p;
    const double noise = p * stay * (a.prior_variance + b.prior_variance + swap.gap * swap.gap);
    const double s_aa = stay * stay * a.variance + p * p * b.variance + noise;
    const double s_bb = p * p * a.variance + stay * stay * b.variance + noise;
    const double s_ab = p * stay * (a.variance + b.variance) - noise;
    const double precision = 1 / (s_aa + ridge);
    Correction& correction = corrections_[i];
    correction.gain = s_ab * precision;
    b.prior_variance = stay * stay * b.prior_variance + p * p * a.prior_variance + noise;
    b.variance = std::max(s_bb - s_ab * correction.gain, 0.0);
    for (std::size_t side = 0; side < 2; ++side) {
      const double shift = p * (b.mean[side] - a.mean[side]);
      correction.innovation[side] =
          (sides[side][swap.leaving] - (a.mean[side] + shift)) * precision;
      b.mean[side] += s_ab * correction.innovation[side] - shift;
    }
  }
  // The items that never left are seen last. For the others, the backward pass overwrites this.
  for (std::size_t item = 0; item < beliefs_.size(); ++item) {
    Belief& belief = beliefs_[item];
    const double precision = 1 / (belief.variance + ridge);
    for (std::size_t side = 0; side < 2; ++side) {
      belief.mean[side] = sides[side][item] = (sides[side][item] - belief.mean[side]) * precision;
    }
  }
  // From here on, `mean` holds the adjoint h.
  for (std::size_t i = swaps_.size(); i-- > 0;) {
    const Swap& swap = swaps_[i];
    for (std::size_t side = 0; side < 2; ++side) {
      double& h_b = beliefs_[swap.staying].mean[side];
      const double y_a = corrections_[i].innovation[side] - corrections_[i].gain * h_b;
      const double shift = swap.probability * (h_b - y_a);
      sides[side][swap.leaving] = y_a;
      beliefs_[swap.leaving].mean[side] = y_a + shift;
      h_b -= shift;
    }
  }
}

}  // namespace permulearn::detail
