// The covariance of a Plackett–Luce ranking.
//
// With a = eˢ and p_uv = a_u / (a_u + a_v), let Q(u; v, x) = p_vu p_xu a_u / (a_u + a_v + a_x).
// Then C_uv = −p_uv p_vu + Σ_x [Q(x; u, v) − Q(u; v, x) − Q(v; u, x)], and rows sum to 0. Let
// w = a_x / (a_u + a_v + a_x). The shares of u and v are then p_uv(1 − w) and p_vu(1 − w), so the
// bracket takes one division:
//
//     p_ux p_vx w − p_uv p_vu (1 − w)(2 − p_ux − p_vx).
//
// Only differences of scores are exponentiated, so an overflow gives the right limit.
#include "sampling/plackett_luce.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sampling/plackett_luce.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {

void covariance_of(ConstVector scores, Vector scratch, Vector covariance) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  const std::size_t n = scores.size();
  double* odds = scratch.data();  // a_u / a_x
  double* wins = odds + n * n;    // p_ux
  for (std::size_t u = 0; u < n; ++u) {
    for_each_vector(n, [&](std::size_t x, std::size_t size) PERMULEARN_INLINED {
      const Vec lead = hn::Sub(splat(scores[u]), load_up_to(&scores[x], size, 0));
      const Vec small = decay(hn::Neg(hn::Abs(lead)));
      const Mask leads = hn::Gt(lead, splat(0));
      store_up_to(hn::IfThenElse(leads, divide(splat(1), small), small), odds + u * n + x, size);
      store_up_to(divide(hn::IfThenElse(leads, splat(1), small), hn::Add(splat(1), small)),
                  wins + u * n + x, size);
    });
    // Against itself an item gets w = 0, so that the sums below may run over every x.
    odds[u * n + u] = infinity;
  }
  std::fill(covariance.begin(), covariance.end(), 0);
  for (std::size_t u = 0; u < n; ++u) {
    for (std::size_t v = 0; v < u; ++v) {
      Vec together = splat(0);
      Vec apart = splat(0);
      for_each_vector(n, [&](std::size_t x, std::size_t size) PERMULEARN_INLINED {
        const Vec w = divide(
            splat(1), hn::Add(hn::Add(splat(1), load_up_to(odds + u * n + x, size, infinity)),
                              load_up_to(odds + v * n + x, size, infinity)));
        const Vec p_ux = load_up_to(wins + u * n + x, size, 1);
        const Vec p_vx = load_up_to(wins + v * n + x, size, 1);
        together = hn::MulAdd(hn::Mul(p_ux, p_vx), w, together);
        apart = hn::MulAdd(hn::Sub(splat(1), w), hn::Sub(hn::Sub(splat(2), p_ux), p_vx), apart);
      });
      // x = u and x = v have added (2 − ½ − p_vu) + (2 − p_uv − ½) = 2 to `apart`.
      const double entry =
          lane_sum(together) - wins[u * n + v] * wins[v * n + u] * (lane_sum(apart) - 1);
      covariance[u * n + v] = covariance[v * n + u] = entry;
      covariance[u * n + u] -= entry;
      covariance[v * n + v] -= entry;
    }
  }
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(covariance_of);
void plackett_luce_covariance(ConstVector scores, Vector scratch, Vector covariance) {
  HWY_DYNAMIC_DISPATCH(covariance_of)(scores, scratch, covariance);
}

}  // namespace permulearn::detail
#endif
