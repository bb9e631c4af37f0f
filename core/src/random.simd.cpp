// Plain loops over independent lanes, which the compiler vectorises for each Highway target.
#include <Random123/philox.h>

#include "random_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "random.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {

HWY_FLATTEN void philox_batch(std::array<std::uint32_t, 4> counter,
                              std::array<std::uint32_t, 2> key, std::uint32_t* HWY_RESTRICT words) {
  for (std::uint32_t block = 0; block < philox_batch_blocks; ++block) {
    const philox4x32_ctr_t place{{counter[0] + block, counter[1], counter[2], counter[3]}};
    const philox4x32_key_t stream{{key[0], key[1]}};
    const philox4x32_ctr_t bits = philox4x32(place, stream);
    for (std::size_t word = 0; word < 4; ++word) {
      words[word * philox_batch_blocks + block] = bits.v[word];
    }
  }
}

void flip_coins(const std::uint32_t* HWY_RESTRICT words, const double* means, double* outcomes,
                std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    // Signed conversion has a vector instruction on every target.
    const double centred = static_cast<std::int32_t>(words[i] ^ 0x80000000U);
    outcomes[i] = centred + (0x1p31 + 0.5) < means[i] * 0x1p32 ? 1.0 : 0.0;
  }
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(philox_batch);
HWY_EXPORT(flip_coins);

void philox_batch(std::array<std::uint32_t, 4> counter, std::array<std::uint32_t, 2> key,
                  std::uint32_t* words) {
  HWY_DYNAMIC_DISPATCH(philox_batch)(counter, key, words);
}

void flip_coins(const std::uint32_t* words, const double* means, double* outcomes,
                std::size_t count) {
  HWY_DYNAMIC_DISPATCH(flip_coins)(words, means, outcomes, count);
}

}  // namespace permulearn::detail
#endif
