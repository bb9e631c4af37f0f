
#include <Random123/philox.h>

#include <algorithm>

#include "random_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random.simd.cpp"
#include <hwy/foreach_target.h>
// Only after foreach_target.h.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void philox_batch(std::array<std::uint32_t, 4> counter, std::array<std::uint32_t, 2> key,
                  std::uint32_t* HWY_RESTRICT words) {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
  for (std::uint32_t block = 0; block < philox_batch_blocks; ++block) {
    const philox4x32_ctr_t place{{counter[0] + block, counter[1], counter[2], counter[3]}};
    const philox4x32_key_t stream{{key[0], key[1]}};
    const philox4x32_ctr_t bits = philox4x32(place, stream);
    for (std::size_t word = 0; word < 4; ++word) {
      words[word * philox_batch_blocks + block] = bits.v[word];
    }
  }
#else
  // Random123's rounds, on one block a 64-bit lane, of which only the low half counts. Each round
  // waits for the one before, so several vectors go through them side by side.
  constexpr std::size_t abreast = 4;
  const hn::ScalableTag<std::uint64_t> d;
  const hn::Repartition<std::uint32_t, decltype(d)> halves;
  const hn::Rebind<std::uint32_t, decltype(d)> narrow;
  const auto lane_numbers = hn::Iota(d, 0);
  for (std::size_t block = 0; block < philox_batch_blocks; block += abreast * hn::Lanes(d)) {
    const auto start = [&](std::size_t i) HWY_ATTR {
      return std::array{hn::Add(lane_numbers, hn::Set(d, counter[0] + block + i * hn::Lanes(d))),
                        hn::Set(d, counter[1]), hn::Set(d, counter[2]), hn::Set(d, counter[3])};
    };
    std::array<decltype(start(0)), abreast> states{start(0), start(1), start(2), start(3)};
    for (std::uint32_t round = 0; round < 10; ++round) {
      const auto first_key = hn::Set(d, key[0] + round * PHILOX_W32_0);
      const auto second_key = hn::Set(d, key[1] + round * PHILOX_W32_1);
#pragma GCC unroll 4
      for (auto& state : states) {
        const auto first =
            hn::MulEven(hn::BitCast(halves, state[0]), hn::Set(halves, PHILOX_M4x32_0));
        const auto second =
            hn::MulEven(hn::BitCast(halves, state[2]), hn::Set(halves, PHILOX_M4x32_1));
        state[0] = hn::Xor(hn::ShiftRight<32>(second), hn::Xor(state[1], first_key));
        state[2] = hn::Xor(hn::ShiftRight<32>(first), hn::Xor(state[3], second_key));
        state[1] = second;
        state[3] = first;
      }
    }
    for (std::size_t i = 0; i < abreast; ++i) {
      for (std::size_t word = 0; word < 4; ++word) {
        hn::StoreU(hn::TruncateTo(narrow, states[i][word]), narrow,
                   words + word * philox_batch_blocks + block + i * hn::Lanes(d));
      }
    }
  }
#endif
}

/// (word + ½) / 2³². Signed conversion has a vector instruction on every target.
HWY_INLINE double to_uniform(std::uint32_t word) {
  return (static_cast<std::int32_t>(word ^ 0x80000000U) + (0x1p31 + 0.5)) * 0x1p-32;
}

void flip_coins(const std::uint32_t* HWY_RESTRICT words, const double* means, double* outcomes,
                std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    outcomes[i] = to_uniform(words[i]) < means[i] ? 1.0 : 0.0;
  }
}

void make_gumbels(const std::uint32_t* HWY_RESTRICT words, double* noise, std::size_t count) {
  const hn::ScalableTag<double> d;
  std::array<double, 4 * philox_batch_blocks + hn::MaxLanes(d)> values;
  for (std::size_t i = 0; i < count; ++i) {
    values[i] = to_uniform(words[i]);
  }
  hn::StoreU(hn::Set(d, 0.5), d, &values[count]);
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
      hn::StoreU(hn::Neg(hn::Log(d, hn::LoadU(d, &values[i]))), d, &values[i]);
    }
  }
  std::copy_n(values.begin(), count, noise);
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(philox_batch);
HWY_EXPORT(flip_coins);
HWY_EXPORT(make_gumbels);

void philox_batch(std::array<std::uint32_t, 4> counter, std::array<std::uint32_t, 2> key,
                  std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(philox_batch)(counter, key, words);
}

void flip_coins(const std::uint32_t* words, const double* means, double* outcomes,
                std::size_t count) {
  HWY_DYNAMIC_DISPATCH(flip_coins)(words, means, outcomes, count);
}

void make_gumbels(const std::uint32_t* words, double* noise, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(make_gumbels)(words, noise, count);
}

}  // namespace permulearn::detail
#endif
