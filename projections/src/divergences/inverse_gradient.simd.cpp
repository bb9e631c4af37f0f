#include "divergences/inverse_gradient.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "divergences/inverse_gradient.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

using Kind = InverseGradient::Kind;

/// g(m) = tail + (upper if is_upper, else base).
struct Point {
  Vec tail;
  Vec slope;
  Mask is_upper = first_lanes(0);
};

constexpr bool has_upper_end(Kind kind) {
  return kind == Kind::logistic || kind == Kind::of_odds || kind == Kind::hybrid;
}
constexpr bool has_signed_tail(Kind kind) {
  return has_upper_end(kind) || kind == Kind::linear || kind == Kind::signed_power ||
         kind == Kind::custom;
}

/// base^exponent for base ≥ 0; a base of 0 counts as the smallest double.
HWY_INLINE Vec power(Vec base, double exponent) {
  const Vec finite = clamp(base, splat(std::numeric_limits<double>::denorm_min()),
                           splat(std::numeric_limits<double>::max()));
  return exponential(hn::Mul(hn::Log(Doubles(), finite), splat(exponent)));
}

HWY_INLINE Point logistic_point(const InverseGradient& g, Vec m) {
  const Vec odds = decay(hn::Neg(hn::Abs(m)));
  const Vec larger = divide(splat(1), hn::Add(splat(1), odds));
  const Vec gap = hn::Mul(hn::Mul(splat(g.upper - g.base), odds), larger);
  const Mask is_upper = hn::Gt(m, splat(0));
  return {hn::IfThenElse(is_upper, hn::Neg(gap), gap), hn::Mul(gap, larger), is_upper};
}

HWY_INLINE Point point_of_odds(const InverseGradient& g, Vec odds) {
  const Vec rest = divide(splat(1), hn::Add(splat(1), odds));
  const Vec gap = hn::Mul(splat(g.upper - g.base), rest);
  const Mask is_upper = hn::Gt(odds, splat(1));
  return {hn::Mul(gap, hn::IfThenElse(is_upper, splat(-1), odds)),
          hn::Mul(gap, hn::Mul(odds, rest)), is_upper};
}

// With w = −ln(1 − u) and a = m + γ, solve γw − 1/(2√u) = a. The left side is concave in w, so
// Newton's steps rise to the root from any lower bound; u ≤ 1 and u ≤ w give two such bounds.
HWY_NOINLINE Point hybrid_point(const InverseGradient& g, Vec m) {
  const double weight = g.parameter;
  const Vec gamma = splat(weight);
  const Vec half = splat(0.5);
  const Vec unclamped = hn::Add(m, gamma);
  // Below the clamp, u is 1/4a² to all digits. Above it, w > 800 and 1 − u underflows.
  const Vec a = clamp(unclamped, splat(-1e100), splat(800 * weight));
  const Vec fall = hn::Max(hn::Neg(a), splat(0));
  const Vec root_above = hn::Min(divide(half, fall), splat(std::cbrt(0.5 / weight)));
  const Vec root_below = divide(half, hn::MulAdd(gamma, hn::Mul(root_above, root_above), fall));
  Vec w = hn::Max(hn::Mul(root_below, root_below), divide(hn::Add(a, half), gamma));
  // From w = 40 on, u rounds to 1. A step of 10⁻⁹ w leaves an error of about its square.
  for (int step = 0; step < 100; ++step) {
    const Vec u = hn::Neg(hn::Expm1(Doubles(), hn::Neg(hn::Min(w, splat(40)))));
    const Vec pull = divide(half, hn::Sqrt(u));
    const Vec rise = hn::MulAdd(hn::Mul(pull, hn::Mul(pull, pull)),
                                hn::Mul(splat(2), hn::Sub(splat(1), u)), gamma);
    const Vec change = divide(hn::NegMulAdd(gamma, w, hn::Add(a, pull)), rise);
    w = hn::Add(w, change);
    if (hn::AllFalse(Doubles(), hn::Gt(change, hn::Mul(splat(1e-9), w)))) {
      break;
    }
  }
  const Vec rest = exponential(hn::Neg(w));
  const Vec far = divide(half, unclamped);
  const Vec u = hn::IfThenElse(hn::Lt(unclamped, a), hn::Mul(far, far),
                               hn::Neg(hn::Expm1(Doubles(), hn::Neg(hn::Min(w, splat(40))))));
  const Vec curvature = hn::Add(divide(splat(0.25), hn::Mul(u, hn::Sqrt(u))), divide(gamma, rest));
  const Mask is_upper = hn::Gt(u, half);
  return {hn::IfThenElse(is_upper, hn::Neg(rest), u), divide(splat(1), curvature), is_upper};
}

HWY_NOINLINE Point custom_point(const InverseGradient& g, Vec m) {
  std::array<double, lanes> mirror{};
  std::array<double, lanes> x{};
  std::array<double, lanes> slope{};
  store(m, mirror.data());
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const bool is_padding = lane > 0 && mirror[lane] == mirror[0];
    x[lane] = is_padding ? x[0] : g.divergence->inverse_gradient(mirror[lane]);
    slope[lane] = is_padding ? slope[0] : 1 / g.divergence->curvature(x[lane]);
  }
  for (double& value : x) {
    value = std::clamp(value, -g.limit, g.limit) - g.base;  // Keeps NaN.
  }
  return {load(x.data()), load(slope.data())};
}

template <Kind kind>
HWY_INLINE Point point_at(const InverseGradient& g, Vec m) {
  if constexpr (kind == Kind::linear) {
    return {m, splat(1)};
  } else if constexpr (kind == Kind::exponential) {
    const Vec x = exponential(hn::Sub(m, splat(g.parameter)));
    return {x, x};
  } else if constexpr (kind == Kind::logistic) {
    return logistic_point(g, m);
  } else if constexpr (kind == Kind::of_odds) {
    return point_of_odds(g, m);
  } else if constexpr (kind == Kind::hybrid) {
    return hybrid_point(g, m);
  } else if constexpr (kind == Kind::signed_power) {
    const Mask is_zero = hn::Eq(m, splat(0));
    const Vec size = hn::Min(power(hn::Abs(m), g.parameter), splat(g.limit));
    const Vec x = hn::IfThenZeroElse(is_zero, hn::CopySignToAbs(size, m));
    return {x, hn::IfThenZeroElse(is_zero, divide(hn::Mul(splat(g.parameter), x), m))};
  } else if constexpr (kind == Kind::custom) {
    return custom_point(g, m);
  } else {
    const Mask is_inside = hn::Lt(m, splat(0));
    const Vec base = hn::IfThenElseZero(is_inside, hn::Mul(m, splat(-g.parameter)));
    const Vec inverse = divide(splat(1), base);
    Vec x = kind == Kind::inverse ? inverse : hn::Mul(inverse, inverse);
    if constexpr (kind == Kind::inverse_power) {
      x = hn::IfThenElse(is_inside, power(base, -1 / g.parameter), inverse);
    }
    return {x, hn::Mul(x, inverse)};
  }
}

template <Kind kind>
HWY_INLINE Vec end_of(const InverseGradient& g, const Point& point) {
  return has_upper_end(kind) ? hn::IfThenElse(point.is_upper, splat(g.upper), splat(g.base))
                             : splat(g.base);
}

template <Kind kind>
HWY_INLINE Vec mirror_of(Vec theta, DoubleDouble gamma) {
  if constexpr (kind == Kind::of_odds) {
    return hn::Mul(theta, splat(gamma.high));
  }
  return hn::Add(hn::Add(theta, splat(gamma.high)), splat(gamma.low));
}

/// The Euclidean simplex's sums, in four instructions a vector: θ + γ > 0 just where θ is above
/// a cut-off, and γ's low part is added once for all.
PrimalSums simplex_sums(const double* theta, std::size_t count, DoubleDouble gamma) {
  const Vec cutoff = splat(gamma.low > 0 ? next_below(-gamma.high) : -gamma.high);
  struct Tally {
    Vec tail;
    hn::Vec<Longs> free;
  };
  const auto add = [&](Tally& tally, Vec values) PERMULEARN_INLINED {
    const Mask is_free = hn::Gt(values, cutoff);
    tally.tail =
        hn::Add(tally.tail, hn::IfThenElseZero(is_free, hn::Add(values, splat(gamma.high))));
    tally.free = count_where(Longs(), tally.free, is_free);
  };
  Tally even{splat(0), hn::Zero(Longs())};
  Tally odd = even;
  std::size_t i = 0;
  for (; i + 2 * lanes <= count; i += 2 * lanes) {
    add(even, load(theta + i));
    add(odd, load(theta + i + lanes));
  }
  for (; i < count; i += lanes) {
    add(even, load_up_to(theta + i, count - i, -infinity));
  }
  PrimalSums sums;
  sums.slope =
      static_cast<double>(hn::GetLane(hn::SumOfLanes(Longs(), hn::Add(even.free, odd.free))));
  sums.magnitude = sums.tail = lane_sum(hn::Add(even.tail, odd.tail)) + sums.slope * gamma.low;
  sums.at_floor = static_cast<double>(count) - sums.slope;
  return sums;
}

template <Kind kind>
PrimalSums sums_of(const InverseGradient& g, const double* theta, std::size_t count,
                   DoubleDouble gamma, Window window) {
  const bool has_floor = window.floor > -infinity;
  const bool has_ceiling = window.ceiling < infinity;
  if (kind == Kind::linear && window.floor == 0 && !has_ceiling) {
    return simplex_sums(theta, count, gamma);
  }
  Vec tail = splat(0);
  Vec magnitude = splat(0);
  Vec slope = splat(0);
  std::size_t from_upper = 0;
  std::size_t above_floor = 0;
  std::size_t free = 0;
  // Euclidean tails are not negative above such a floor, so they are their own magnitudes.
  const bool needs_magnitude = has_signed_tail(kind) && (kind != Kind::linear || window.floor < 0);
  const auto add = [&](Vec values, Mask is_free) PERMULEARN_INLINED {
    const Vec m = mirror_of<kind>(values, gamma);
    if (has_floor) {
      is_free = hn::And(is_free, hn::Gt(m, splat(window.floor)));
    }
    if (has_ceiling) {
      above_floor += count_true(is_free);
      is_free = hn::And(is_free, hn::Lt(m, splat(window.ceiling)));
    }
    free += count_true(is_free);
    const Point point = point_at<kind>(g, m);
    const Vec free_tail = hn::IfThenElseZero(is_free, point.tail);
    tail = hn::Add(tail, free_tail);
    if (needs_magnitude) {
      magnitude = hn::Add(magnitude, hn::Abs(free_tail));
    }
    if constexpr (kind != Kind::linear && kind != Kind::exponential) {
      slope = hn::Add(slope, hn::IfThenElseZero(is_free, point.slope));
    }
    if constexpr (has_upper_end(kind)) {
      from_upper += count_true(hn::And(is_free, point.is_upper));
    }
  };
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    add(load(theta + i), first_lanes(lanes));
  }
  if (i < count) {
    add(load_first(theta + i, count - i, theta[i]), first_lanes(count - i));
  }
  above_floor = has_ceiling ? above_floor : free;

  PrimalSums sums;
  sums.tail = lane_sum(tail);
  sums.magnitude = needs_magnitude ? lane_sum(magnitude) : sums.tail;
  sums.slope = kind == Kind::linear        ? static_cast<double>(free)
               : kind == Kind::exponential ? sums.tail
                                           : lane_sum(slope);
  sums.from_upper = static_cast<double>(from_upper);
  sums.at_floor = static_cast<double>(count - above_floor);
  sums.at_ceiling = static_cast<double>(above_floor - free);
  return sums;
}

template <Kind kind>
void values_of(InverseGradient g, const double* theta, std::size_t count, DoubleDouble gamma,
               double least, double greatest, double* x) {
  const auto value_at = [&](Vec values) PERMULEARN_INLINED {
    const Point point = point_at<kind>(g, mirror_of<kind>(values, gamma));
    const Vec value =
        kind == Kind::linear ? point.tail : hn::Add(end_of<kind>(g, point), point.tail);
    return clamp(value, splat(least), splat(greatest));
  };
  // Only memory limits the linear kind. Others must not depend on which items share a vector.
  const std::size_t head = kind == Kind::linear && count > 64 ? unaligned_head(x, count) : 0;
  if constexpr (kind == Kind::linear) {
    transform(theta, head, x, value_at);
  }
  transform(theta + head, count - head, x + head, value_at);
}

template <Kind kind>
void excesses_of(InverseGradient g, const double* theta, const double* c, std::size_t count,
                 DoubleDouble gamma, double* excess, double* slope) {
  const auto point_above = [&](Vec values, Vec weights) PERMULEARN_INLINED {
    Point point = point_at<kind>(g, mirror_of<kind>(values, gamma));
    point.tail = hn::Add(hn::Sub(end_of<kind>(g, point), weights), point.tail);
    return point;
  };
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const Point point = point_above(load(theta + i), load(c + i));
    store(point.tail, excess + i);
    store(point.slope, slope + i);
  }
  if (const std::size_t rest = count - i; rest > 0) {
    const Point point =
        point_above(load_first(theta + i, rest, theta[i]), load_first(c + i, rest, 0));
    store_up_to(point.tail, excess + i, rest);
    store_up_to(point.slope, slope + i, rest);
  }
}

template <Kind kind>
using KindTag = std::integral_constant<Kind, kind>;

template <class Action>
HWY_INLINE auto with_kind(Kind kind, const Action& action) {
  switch (kind) {
    case Kind::linear:
      return action(KindTag<Kind::linear>());
    case Kind::exponential:
      return action(KindTag<Kind::exponential>());
    case Kind::logistic:
      return action(KindTag<Kind::logistic>());
    case Kind::of_odds:
      return action(KindTag<Kind::of_odds>());
    case Kind::inverse:
      return action(KindTag<Kind::inverse>());
    case Kind::inverse_square:
      return action(KindTag<Kind::inverse_square>());
    case Kind::inverse_power:
      return action(KindTag<Kind::inverse_power>());
    case Kind::hybrid:
      return action(KindTag<Kind::hybrid>());
    case Kind::signed_power:
      return action(KindTag<Kind::signed_power>());
    case Kind::custom:
      break;
  }
  return action(KindTag<Kind::custom>());
}

PrimalSums sums(const InverseGradient& g, const double* theta, std::size_t count,
                DoubleDouble gamma, Window window) {
  return with_kind(
      g.kind, [&](auto kind) HWY_ATTR { return sums_of<kind()>(g, theta, count, gamma, window); });
}

void values(const InverseGradient& g, const double* theta, std::size_t count, DoubleDouble gamma,
            double least, double greatest, double* x) {
  with_kind(g.kind, [&](auto kind) HWY_ATTR {
    values_of<kind()>(g, theta, count, gamma, least, greatest, x);
  });
}

void excesses(const InverseGradient& g, const double* theta, const double* c, std::size_t count,
              DoubleDouble gamma, double* excess, double* slope) {
  with_kind(g.kind, [&](auto kind) HWY_ATTR {
    excesses_of<kind()>(g, theta, c, count, gamma, excess, slope);
  });
}

SignedSums signed_sums(const double* terms, std::size_t count) {
  Vec negative = splat(0);
  Vec rest = splat(0);
  std::size_t negatives = 0;
  for (std::size_t i = 0; i < count; i += lanes) {
    const Vec v = load_up_to(terms + i, count - i, 0);
    const Mask is_negative = hn::Lt(v, splat(0));
    negative = hn::Add(negative, hn::IfThenElseZero(is_negative, v));
    rest = hn::Add(rest, hn::IfThenZeroElse(is_negative, v));
    negatives += count_true(is_negative);
  }
  return {lane_sum(negative), lane_sum(rest), negatives};
}

void logarithms(const InverseGradient& g, const double* z, std::size_t count, double* theta) {
  transform(z, count, theta, [base = g.base, offset = g.parameter](Vec points) PERMULEARN_INLINED {
    const Vec above = hn::Sub(points, splat(base));
    const Mask is_inside = hn::And(hn::Gt(above, splat(0)), hn::Lt(above, splat(infinity)));
    const Vec logarithm = hn::Log(Doubles(), hn::IfThenElse(is_inside, above, splat(1)));
    const Vec outside =
        hn::IfThenElse(hn::Eq(above, splat(0)), splat(-infinity), hn::NaN(Doubles()));
    return hn::IfThenElse(is_inside, hn::Add(logarithm, splat(offset)), outside);
  });
}

}  // namespace

const InverseGradientKernels* inverse_gradient_table() {
  static constexpr InverseGradientKernels table{sums, values, excesses, signed_sums, logarithms};
  return &table;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(inverse_gradient_table);
const InverseGradientKernels& inverse_gradient_kernels() {
  return *HWY_DYNAMIC_DISPATCH(inverse_gradient_table)();
}

}  // namespace permulearn::detail
#endif
