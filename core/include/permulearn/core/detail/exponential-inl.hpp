// Exponentials of vectors. Highway includes this once for each target, hence the guard.
#if defined(PERMULEARN_EXPONENTIAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PERMULEARN_EXPONENTIAL_INL
#undef PERMULEARN_EXPONENTIAL_INL
#else
#define PERMULEARN_EXPONENTIAL_INL
#endif

#include <numbers>

#include "permulearn/core/detail/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {

/// eˣ for every x, infinite ones too. e⁻⁷⁴⁵ is below the least double, and e⁷¹⁰ above the greatest.
HWY_INLINE Vec exponential(Vec x) {
  const Mask vanishes = hn::Lt(x, splat(-745));
#if HWY_TARGET <= HWY_AVX3
  // x = (k/16) ln 2 + r with |r| < 0.022, and eˣ = 2^(k/16) eʳ. A table lookup and a scaling are
  // one instruction each here, which halves the time of Highway's Exp.
  alignas(64) static constexpr std::array<double, 16> sixteenths{
      0x1.0000000000000p+0, 0x1.0b5586cf9890fp+0, 0x1.172b83c7d517bp+0, 0x1.2387a6e756238p+0,
      0x1.306fe0a31b715p+0, 0x1.3dea64c123422p+0, 0x1.4bfdad5362a27p+0, 0x1.5ab07dd485429p+0,
      0x1.6a09e667f3bcdp+0, 0x1.7a11473eb0187p+0, 0x1.8ace5422aa0dbp+0, 0x1.9c49182a3f090p+0,
      0x1.ae89f995ad3adp+0, 0x1.c199bdd85529cp+0, 0x1.d5818dcfba487p+0, 0x1.ea4afa2a490dap+0};
  x = hn::IfThenZeroElse(vanishes, hn::Min(x, splat(710)));
  const Vec rounder = splat(0x1.8p48);  // Leaves k in the last bits of a sum.
  const Vec shifted = hn::MulAdd(x, splat(std::numbers::log2e), rounder);
  const Vec doublings = hn::Sub(shifted, rounder);
  const Vec r = hn::NegMulAdd(doublings, splat(0x1.abc9e3b39803fp-56),
                              hn::NegMulAdd(doublings, splat(std::numbers::ln2), x));
  const Vec square = hn::Mul(r, r);
  const auto pair = [&](double constant, double slope)
                        PERMULEARN_INLINED { return hn::MulAdd(r, splat(slope), splat(constant)); };
  const Vec rest =
      hn::MulAdd(hn::MulAdd(pair(1.0 / 720, 1.0 / 5040), square, pair(1.0 / 24, 1.0 / 120)), square,
                 pair(1.0 / 2, 1.0 / 6));
  const Vec root{_mm512_permutex2var_pd(
      load(sixteenths.data()).raw, hn::BitCast(Longs(), shifted).raw, load(&sixteenths[8]).raw)};
  const Vec unscaled = hn::MulAdd(root, hn::MulAdd(rest, square, r), root);
  return Vec{_mm512_maskz_scalef_pd(hn::Not(vanishes).raw, unscaled.raw, doublings.raw)};
#else
  const Vec power = hn::Exp(Doubles(), hn::IfThenZeroElse(vanishes, hn::Min(x, splat(710))));
  return hn::IfThenZeroElse(vanishes, power);
#endif
}

/// eˣ for x ≤ 0, in two thirds of the time where there is no scaling instruction.
HWY_INLINE Vec decay(Vec x) {
#if HWY_TARGET <= HWY_AVX3
  return exponential(x);
#else
  // x = k ln 2 + r with |r| < 0.347. The polynomial is Taylor's for (eʳ − 1 − r)/r², economised by
  // Chebyshev's to degree 9, which is off by under 2·10⁻¹⁷ in eʳ.
  const Mask vanishes = hn::Lt(x, splat(-745));
  const Vec rounder = splat(0x1.8p52 + 1023 + 512);  // Leaves the exponent of 2^(k + 512).
  const Vec shifted = hn::MulAdd(x, splat(std::numbers::log2e), rounder);
  const Vec k = hn::Sub(shifted, rounder);
  const Vec r =
      hn::NegMulAdd(k, splat(0x1.a39ef35793c76p-33), hn::NegMulAdd(k, splat(0x1.62e42feep-1), x));
  const Vec square = hn::Mul(r, r);
  const Vec fourth = hn::Mul(square, square);
  const auto pair = [&](double constant, double slope)
                        PERMULEARN_INLINED { return hn::MulAdd(r, splat(slope), splat(constant)); };
  const Vec first = hn::MulAdd(pair(0x1.5555555553d55p-5, 0x1.11111111100d2p-7), square,
                               pair(0x1.0000000000001p-1, 0x1.5555555555557p-3));
  const Vec second = hn::MulAdd(pair(0x1.a019b8f8c56ffp-16, 0x1.71de0221ee594p-19), square,
                                pair(0x1.6c16c17891214p-10, 0x1.a01a01abecf31p-13));
  const Vec rest =
      hn::MulAdd(hn::MulAdd(pair(0x1.28919d85e600bp-22, 0x1.af4e09f57405fp-26), fourth, second),
                 fourth, first);
  const Vec power = hn::IfThenZeroElse(
      vanishes, hn::BitCast(Doubles(), hn::ShiftLeft<52>(hn::BitCast(Longs(), shifted))));
  // The last factor rounds a subnormal result once.
  const Vec raised = hn::MulAdd(hn::MulAdd(rest, square, r), power, power);
  return hn::IfThenZeroElse(vanishes, hn::Mul(raised, splat(0x1p-512)));
#endif
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
