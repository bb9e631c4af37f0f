#include "permulearn/core/random.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/error.hpp"
#include "random_kernels.hpp"

namespace permulearn {

Random::Random(std::uint64_t seed, std::uint32_t repetition, Role role)
    : seed_(seed), repetition_(repetition), role_(role) {}

void Random::refill() {
  static_assert(batch_words == 4 * detail::philox_batch_blocks);
  const auto low = [](std::uint64_t bits) { return static_cast<std::uint32_t>(bits); };
  const std::uint64_t block = batch_++ * detail::philox_batch_blocks;
  detail::random_kernels->philox_batch(
      {low(block), low(block >> 32U), repetition_, static_cast<std::uint32_t>(role_)},
      {low(seed_), low(seed_ >> 32U)}, words_.data());
  next_ = 0;
}

std::span<const std::uint32_t> Random::take(std::size_t most) {
  if (next_ == batch_words) {
    refill();
  }
  const auto taken = std::span(words_).subspan(next_, std::min(most, batch_words - next_));
  next_ += taken.size();
  return taken;
}

void Random::bernoulli(ConstVector means, Vector outcomes) {
  detail::require_size("the outcomes", outcomes.size(), means.size());
  if (const std::size_t first = next_; first + means.size() <= batch_words) {
    next_ += means.size();
    detail::random_kernels->flip_coins(&words_[first], means.data(), outcomes.data(), means.size());
    return;
  }
  for (std::size_t done = 0; done < means.size();) {
    const auto taken = take(means.size() - done);
    detail::random_kernels->flip_coins(taken.data(), &means[done], &outcomes[done], taken.size());
    done += taken.size();
  }
}

void Random::gumbel(Vector noise) {
  for (std::size_t done = 0; done < noise.size();) {
    const auto taken = take(noise.size() - done);
    detail::random_kernels->make_gumbels(taken.data(), &noise[done], taken.size());
    done += taken.size();
  }
}

std::uint64_t Random::below(std::uint64_t bound) {
  if (bound == 0) {
    throw InputError("no number lies below 0; give Random::below a positive bound");
  }
  if (bound >> 32U != 0) {
    const int unused_bits = std::countl_zero(bound - 1);
    for (;;) {
      if (const std::uint64_t drawn = bits64() >> unused_bits; drawn < bound) {
        return drawn;
      }
    }
  }
  // Multiply and shift, rejecting the 2³² mod bound products that would bias it.
  for (;;) {
    const std::uint64_t product = bits32() * bound;
    const std::uint64_t fraction = product & 0xFFFFFFFFU;
    if (fraction >= bound || fraction >= (std::uint64_t{1} << 32U) % bound) {
      return product >> 32U;
    }
  }
}

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

double Random::gumbel() { return -std::log(-std::log(uniform())); }

// Marsaglia and Tsang's method: accept d(1 + z/√(9d))³ for normal z, with d = shape − ⅓.
double Random::gamma(double shape) {
  if (!(shape > 0) || std::isinf(shape)) {
    throw InputError("a gamma or beta distribution needs finite shapes above 0");
  }
  if (shape < 1) {
    const double boosted = gamma(shape + 1);
    return boosted * std::pow(uniform(), 1 / shape);
  }
  const double d = shape - 1.0 / 3;
  const double step = 1 / std::sqrt(9 * d);
  for (;;) {
    const double z = normal();
    const double root = 1 + step * z;
    const double cube = root * root * root;
    const double u = uniform();
    // The first test is their squeeze, which spares most draws the logarithms.
    if (root > 0 && (u < 1 - 0.0331 * z * z * z * z ||
                     std::log(u) < z * z / 2 + d * (1 - cube + std::log(cube)))) {
      return d * cube;
    }
  }
}

double Random::beta(double a, double b) {
  const double first = gamma(a);
  const double total = first + gamma(b);
  // Tiny shapes underflow both draws; the distribution is then a coin on its two ends.
  return total > 0 ? first / total : static_cast<double>(bernoulli(a / (a + b)));
}

}  // namespace permulearn
