// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), and what is made of its words.
#include <algorithm>

#include "kernel_tables.hpp"
#include "random_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

// A round multiplies two of the four words, and each round's key is a Weyl step on from the last.
constexpr std::uint32_t philox_rounds = 10;
constexpr std::array<std::uint32_t, 2> multipliers{0xD2511F53, 0xCD9E8D57};
constexpr std::array<std::uint32_t, 2> key_steps{0x9E3779B9, 0xBB67AE85};

void philox_batch(std::array<std::uint32_t, 4> counter, std::array<std::uint32_t, 2> key,
                  std::uint32_t* HWY_RESTRICT words) {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
  for (std::uint32_t block = 0; block < philox_batch_blocks; ++block) {
    std::array<std::uint32_t, 4> state{counter[0] + block, counter[1], counter[2], counter[3]};
#pragma GCC unroll 10
    for (std::uint32_t round = 0; round < philox_rounds; ++round) {
      const std::uint64_t first = std::uint64_t{state[0]} * multipliers[0];
      const std::uint64_t second = std::uint64_t{state[2]} * multipliers[1];
      state = {
          static_cast<std::uint32_t>(second >> 32U) ^ state[1] ^ (key[0] + round * key_steps[0]),
          static_cast<std::uint32_t>(second),
          static_cast<std::uint32_t>(first >> 32U) ^ state[3] ^ (key[1] + round * key_steps[1]),
          static_cast<std::uint32_t>(first)};
    }
    for (std::size_t word = 0; word < 4; ++word) {
      words[word * philox_batch_blocks + block] = state[word];
    }
  }
#else
  // The same rounds, on one block a 64-bit lane, of which only the low half counts. Each round
  // waits for the one before, so several vectors go through them side by side.
  constexpr std::size_t abreast = 4;
  const hn::ScalableTag<std::uint64_t> d;
  const hn::Repartition<std::uint32_t, decltype(d)> halves;
  const auto lane_numbers = hn::Iota(d, 0);
  for (std::size_t block = 0; block < philox_batch_blocks; block += abreast * hn::Lanes(d)) {
    hn::Vec<decltype(d)> states[abreast][4];  // GCC would copy a std::array through memory.
#pragma GCC unroll 4
    for (std::size_t i = 0; i < abreast; ++i) {
      states[i][0] = hn::Add(lane_numbers, hn::Set(d, counter[0] + block + i * hn::Lanes(d)));
      states[i][1] = hn::Set(d, counter[1]);
      states[i][2] = hn::Set(d, counter[2]);
      states[i][3] = hn::Set(d, counter[3]);
    }
#pragma GCC unroll 10
    for (std::uint32_t round = 0; round < philox_rounds; ++round) {
      const auto first_key = hn::BitCast(d, hn::Set(halves, key[0] + round * key_steps[0]));
      const auto second_key = hn::BitCast(d, hn::Set(halves, key[1] + round * key_steps[1]));
#pragma GCC unroll 4
      for (auto& state : states) {
        const auto first =
            hn::MulEven(hn::BitCast(halves, state[0]), hn::Set(halves, multipliers[0]));
        const auto second =
            hn::MulEven(hn::BitCast(halves, state[2]), hn::Set(halves, multipliers[1]));
        state[0] = hn::Xor(hn::ShiftRight<32>(second), hn::Xor(state[1], first_key));
        state[2] = hn::Xor(hn::ShiftRight<32>(first), hn::Xor(state[3], second_key));
        state[1] = second;
        state[3] = first;
      }
    }
#pragma GCC unroll 2
    for (std::size_t i = 0; i < abreast; i += 2) {
#pragma GCC unroll 4
      for (std::size_t word = 0; word < 4; ++word) {
        hn::StoreU(hn::ConcatEven(halves, hn::BitCast(halves, states[i + 1][word]),
                                  hn::BitCast(halves, states[i][word])),
                   halves, words + word * philox_batch_blocks + block + i * hn::Lanes(d));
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
  const auto flip = [&](hn::Vec<Longs> bits, std::size_t i, std::size_t size) PERMULEARN_INLINED {
    // In the last bits of 2²⁰ a word counts for word / 2³², and the subtraction is exact.
    const Vec uniform =
        hn::Sub(hn::Or(hn::BitCast(Doubles(), bits), splat(0x1p20)), splat(0x1p20 - 0x1p-33));
    const Mask is_one = hn::Lt(uniform, load_up_to(means + i, size, 0));
    store_up_to(hn::IfThenElseZero(is_one, splat(1)), outcomes + i, size);
  };
  for_each_vector(count, [&](std::size_t i, std::size_t size)
                             PERMULEARN_INLINED { flip(load_items(words + i), i, size); });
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

}  // namespace

const RandomKernels* random_table() {
  static constexpr RandomKernels table{philox_batch, flip_coins, make_gumbels};
  return &table;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(random_table);
static auto chosen_random_table() { return HWY_DYNAMIC_DISPATCH(random_table)(); }
const RandomKernels* random_kernels = chosen_random_table();
void choose_random_kernels() { random_kernels = chosen_random_table(); }

}  // namespace permulearn::detail
#endif
