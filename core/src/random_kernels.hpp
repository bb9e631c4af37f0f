#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace permulearn::detail {

inline constexpr std::size_t philox_batch_blocks = 64;

struct RandomKernels {
  /// Philox4x32-10 for 64 counters: `counter` with 0, …, 63 added to its first word. Word w of
  /// block b goes to words[64 w + b].
  void (*philox_batch)(std::array<std::uint32_t, 4> counter, std::array<std::uint32_t, 2> key,
                       std::uint32_t* words);
  /// outcomes[i] = 1 if (words[i] + ½) / 2³² < means[i], else 0. A vector of words may be read
  /// from any one of them.
  void (*flip_coins)(const std::uint32_t* words, const double* means, double* outcomes,
                     std::size_t count);
  /// noise[i] = −ln(−ln u), with u = (words[i] + ½) / 2³², for at most one batch of words.
  void (*make_gumbels)(const std::uint32_t* words, double* noise, std::size_t count);
};

/// Those of the SIMD target in use.
extern const RandomKernels* random_kernels;

}  // namespace permulearn::detail
