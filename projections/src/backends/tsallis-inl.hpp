// The projection onto a simplex under Tsallis ½. Highway includes this once for each target.
//
// Here x = top · r², with r = 1/(u + z/∇φ(top)) and z = θ − max θ. The root u ≥ 1 makes F = Σr²
// equal 1. With Sₖ = Σrᵏ, a step δ gives F = S₂ − 2S₃δ + 3S₄δ² − 4S₅δ³ + …. Put ε = (S₂ − 1)/2S₃,
// a = 3S₄/2S₃ and b = 2S₅/S₃, and revert the series:
//
//     δ = ε + aε² + (2a² − b)ε³.
//
// No r exceeds 1/u, so this is off by a few (ε/u)⁴ of u. Once that is below the rounding, the same
// series moves each r with no further division. Far from the root the step is Newton's on 1/√F,
// which is concave: it lands below the root, and rises to it from there.
#if defined(PERMULEARN_TSALLIS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMULEARN_TSALLIS_INL
#undef PERMULEARN_TSALLIS_INL
#else
#define PERMULEARN_TSALLIS_INL
#endif

#include <cmath>
#include <functional>
#include <optional>

#include "numeric/double_double.hpp"
#include "permulearn/core/detail/lanes-inl.hpp"
#include "permulearn/projections/detail/warm_simplex.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {

/// Sums are taken in pieces, so that their rounding does not grow with n.
inline constexpr std::size_t piece = 1024;
/// Up to this share of u, the series is a better step than Newton's.
inline constexpr double reach_of_series = 0.1;
/// The square of the first share is about a rounding, and the fourth power of the second less.
inline constexpr double reach_of_one_term = 1e-8;
inline constexpr double reach_of_three_terms = 4e-5;
inline constexpr int most_passes = 50;

/// Writes r = 1/(root + (value − leader) · slope).
HWY_INLINE PowerSums take_inverses(const double* values, std::size_t count, Vec leader,
                                   const TsallisSearch& search, double* inverses) {
  Vec second = splat(0);
  Vec third = second;
  Vec fourth = second;
  Vec fifth = second;
  const Vec slope = splat(search.slope);
  const Vec root = splat(search.root);
  for (std::size_t first = 0; first < count; first += piece) {
    Vec part = splat(0);
    for_each_vector(std::min(piece, count - first),
                    [&](std::size_t j, std::size_t size) PERMULEARN_INLINED {
                      const Vec z = hn::Sub(load_up_to(values + first + j, size, infinity), leader);
                      const Vec r = divide(splat(1), hn::MulAdd(z, slope, root));
                      store(r, inverses + first + j);
                      const Vec square = hn::Mul(r, r);
                      const Vec cube = hn::Mul(square, r);
                      part = hn::Add(part, square);
                      third = hn::Add(third, cube);
                      fourth = hn::MulAdd(square, square, fourth);
                      fifth = hn::MulAdd(square, cube, fifth);
                    });
    second = hn::Add(second, part);
  }
  return {lane_sum(second), lane_sum(third), lane_sum(fourth), lane_sum(fifth)};
}

template <class Number>
struct SeriesStep {
  Number first_order;  ///< ε.
  Number whole;        ///< δ.
};

/// The step that takes F to `mass`. `number` makes a Number of a double.
template <class Sums, class Number, class Make = std::identity>
HWY_INLINE SeriesStep<Number> step_by_series(const Sums& sums, Number mass,
                                             const Make& number = {}) {
  const Number per_third = number(1.0) / sums.third;
  const Number e = (sums.second - mass) * number(0.5) * per_third;
  const Number a = number(1.5) * sums.fourth * per_third;
  const Number b = number(2.0) * sums.fifth * per_third;
  return {e, e + e * e * (a + e * (number(2.0) * a * a - b))};
}

/// For one r that has changed.
template <class Sums, class Number>
HWY_INLINE void patch_sums(Sums& sums, Number before, Number after) {
  const Number was = before * before;
  const Number is = after * after;
  sums.second += is - was;
  sums.third += is * after - was * before;
  sums.fourth += is * is - was * was;
  sums.fifth += is * is * after - was * was * before;
}

/// Of ((1 + t)⁻² − 1)/t.
HWY_INLINE Vec three_terms(Vec t) {
  return hn::MulAdd(hn::MulAdd(t, splat(-4), splat(3)), t, splat(-2));
}

/// x = top · r² · (1 + t · series(t)), with t = r · step.
template <class Series>
HWY_INLINE Vec moved_share(Vec r, Vec step, Vec top, const Series& series) {
  const Vec t = hn::Mul(r, step);
  const Vec unmoved = hn::Mul(hn::Mul(r, top), r);
  return hn::Min(hn::MulAdd(hn::Mul(unmoved, t), series(t), unmoved), top);
}

template <class Series>
HWY_INLINE void write_tsallis(const double* inverses, std::size_t count, double step, double top,
                              double* x, const Series& series) {
  for_each_vector(count, [&](std::size_t i, std::size_t size) PERMULEARN_INLINED {
    store_up_to(moved_share(load(inverses + i), splat(step), splat(top), series), x + i, size);
  });
}

/// Moves the search near its root, writes x, and returns the step that is left. Returns none,
/// having written no x, if it does not converge.
HWY_INLINE std::optional<double> solve_tsallis(const double* values, std::size_t count, Vec leader,
                                               TsallisSearch& search, double* inverses,
                                               WorkCounts& work, double top, double* x) {
  for (int pass = 0; pass <= most_passes; ++pass) {
    const PowerSums sums = search.sums = take_inverses(values, count, leader, search, inverses);
    work.evaluations += count;
    const SeriesStep step = step_by_series(sums, 1.0);
    if (std::abs(sums.second - 1) <= reach_of_one_term * sums.third * search.root) {
      write_tsallis(inverses, count, step.first_order, top, x,
                    [](Vec) PERMULEARN_INLINED { return splat(-2); });
      return step.first_order;
    }
    if (std::abs(step.first_order) <= reach_of_three_terms * search.root) {
      write_tsallis(inverses, count, step.whole, top, x,
                    [](Vec t) PERMULEARN_INLINED { return three_terms(t); });
      return step.whole;
    }
    const bool is_far = std::abs(step.first_order) > reach_of_series * search.root;
    search.root = std::max(
        1.0, search.root +
                 (is_far ? (std::sqrt(sums.second) - 1) * sums.second / sums.third : step.whole));
  }
  return std::nullopt;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
