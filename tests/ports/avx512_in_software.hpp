#pragma once

// Lets the AVX-512 kernels run on AVX2; see scripts/recompile.py. Clang turns most of AVX-512 into
// its portable vector operations, which it can then split for any processor. Each of the others is
// a loop here, after Intel's description, and a macro puts it in the place of Clang's built-in.
// So this header must come before all others.
#include <cmath>
#include <cstdint>
#include <cstring>

namespace permulearn::testing::avx512 {

using Doubles = double __attribute__((vector_size(64)));
using Longs = long long __attribute__((vector_size(64)));
using Ints = int __attribute__((vector_size(64)));
using EightInts = int __attribute__((vector_size(32)));

/// rule(lane) in each lane whose bit is set in `mask`, and `others` in the rest.
template <class Vector, class Rule>
Vector by_lane(Vector others, unsigned mask, Rule rule) {
  for (unsigned lane = 0; lane < sizeof others / sizeof others[0]; ++lane) {
    if ((mask >> lane & 1U) != 0) {
      others[lane] = rule(lane);
    }
  }
  return others;
}

/// With a NaN, or two zeros, both give their second argument.
inline Doubles greater(Doubles a, Doubles b, int /*rounding*/) { return a > b ? a : b; }
inline Doubles lesser(Doubles a, Doubles b, int /*rounding*/) { return a < b ? a : b; }

/// The bits of a, b and c form a number, which picks a bit of `table`.
template <class Vector>
Vector look_up_bits(Vector a, Vector b, Vector c, unsigned table, unsigned mask) {
  const auto either = [](Vector choice, Vector if_0, Vector if_1) {
    return (~choice & if_0) | (choice & if_1);
  };
  const auto by_c = [&](unsigned bit) {
    const auto entry = [&](unsigned place) {
      return (table >> place & 1U) != 0 ? ~Vector{} : Vector{};
    };
    return either(c, entry(bit), entry(bit + 1));
  };
  const Vector all = either(a, either(b, by_c(0), by_c(2)), either(b, by_c(4), by_c(6)));
  return by_lane(a, mask, [&](unsigned lane) { return all[lane]; });
}

/// Each index counts through the lanes of `first`, then those of `second`, and round again.
template <class Vector, class Indices>
Vector pick(Vector first, Indices indices, Vector second) {
  constexpr unsigned lanes = sizeof first / sizeof first[0];
  return by_lane(first, ~0U, [&](unsigned lane) {
    const unsigned place = static_cast<unsigned>(indices[lane]) % (2 * lanes);
    return place < lanes ? first[place] : second[place - lanes];
  });
}

/// a · 2^⌊b⌋.
inline Doubles scale(Doubles a, Doubles b, Doubles others, unsigned mask, int /*rounding*/) {
  return by_lane(others, mask, [&](unsigned lane) {
    // Past 4096, every double overflows or vanishes.
    return std::abs(b[lane]) < 4096 ? std::scalbn(a[lane], static_cast<int>(std::floor(b[lane])))
           : std::isfinite(b[lane]) ? std::scalbn(a[lane], b[lane] > 0 ? 4096 : -4096)
                                    : a[lane] * std::exp2(b[lane]);
  });
}

inline EightInts truncate(Doubles a, EightInts others, unsigned mask, int /*rounding*/) {
  return by_lane(others, mask, [&](unsigned lane) {
    return a[lane] > INT32_MIN && a[lane] < -1.0 * INT32_MIN ? static_cast<int>(a[lane])
                                                             : INT32_MIN;
  });
}

template <class Vector>
Vector compress(Vector a, Vector others, unsigned mask) {
  for (unsigned filled = 0; mask != 0; mask &= mask - 1) {
    others[filled++] = a[__builtin_ctz(mask)];
  }
  return others;
}

inline Doubles expand(Doubles a, Doubles others, unsigned mask) {
  return by_lane(others, mask,
                 [&](unsigned lane) { return a[__builtin_popcount(mask & ((1U << lane) - 1))]; });
}

inline void scatter(void* base, unsigned mask, Longs indices, Doubles a, int stride) {
  for (; mask != 0; mask &= mask - 1) {
    const double value = a[__builtin_ctz(mask)];
    std::memcpy(static_cast<char*>(base) + indices[__builtin_ctz(mask)] * stride, &value,
                sizeof value);
  }
}

/// From the lowest bit, `classes` asks for: quiet NaN, +0, −0, +∞, −∞, subnormal, negative and
/// signalling NaN. The two kinds of NaN are not told apart.
inline unsigned char classify(Doubles a, unsigned classes, unsigned mask) {
  unsigned found = 0;
  for (unsigned lane = 0; lane < 8; ++lane) {
    const double x = a[lane];
    const unsigned sign = std::signbit(x) ? 1 : 0;
    const unsigned own = std::isnan(x)   ? 0x81
                         : x == 0        ? 0x02U << sign
                         : std::isinf(x) ? 0x08U << sign
                                         : (std::isnormal(x) ? 0 : 0x20U) | sign << 6U;
    found |= ((own & classes) != 0 ? 1U : 0U) << lane;
  }
  return static_cast<unsigned char>(found & mask);
}

}  // namespace permulearn::testing::avx512

// NOLINTBEGIN(bugprone-reserved-identifier)
#define __builtin_ia32_maxpd512 ::permulearn::testing::avx512::greater
#define __builtin_ia32_minpd512 ::permulearn::testing::avx512::lesser
#define __builtin_ia32_pternlogd512_mask ::permulearn::testing::avx512::look_up_bits
#define __builtin_ia32_pternlogq512_mask ::permulearn::testing::avx512::look_up_bits
#define __builtin_ia32_vpermi2vard512 ::permulearn::testing::avx512::pick
#define __builtin_ia32_vpermi2varpd512 ::permulearn::testing::avx512::pick
#define __builtin_ia32_permvardf512(a, indices) ::permulearn::testing::avx512::pick(a, indices, a)
#define __builtin_ia32_scalefpd512_mask ::permulearn::testing::avx512::scale
#define __builtin_ia32_cvttpd2dq512_mask ::permulearn::testing::avx512::truncate
#define __builtin_ia32_compressdf512_mask ::permulearn::testing::avx512::compress
#define __builtin_ia32_compresssi256_mask ::permulearn::testing::avx512::compress
#define __builtin_ia32_expanddf512_mask ::permulearn::testing::avx512::expand
#define __builtin_ia32_scatterdiv8df ::permulearn::testing::avx512::scatter
#define __builtin_ia32_fpclasspd512_mask ::permulearn::testing::avx512::classify
// NOLINTEND(bugprone-reserved-identifier)
