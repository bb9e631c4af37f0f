#include "permulearn/core/random.hpp"

#include <algorithm>
#include <map>
#include <numbers>

#include "support/checks.hpp"

#ifdef PERMULEARN_HAS_RANDOM123
#include <Random123/philox.h>
#endif

using namespace permulearn;
using namespace permulearn::testing;

namespace {

std::vector<std::uint32_t> first_words(Random random, std::size_t count) {
  std::vector<std::uint32_t> words(count);
  std::generate(words.begin(), words.end(), [&] { return random.bits32(); });
  return words;
}

template <class Draw>
void check_moments(const char* name, Draw draw, double mean, double variance) {
  constexpr int draws = 200'000;
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < draws; ++i) {
    const double value = static_cast<double>(draw()) - mean;
    sum += value;
    squares += value * value;
  }
  BOOST_TEST(std::abs(sum / draws) <= 4.5 * std::sqrt(variance / draws), name);
  BOOST_TEST(std::abs(squares / draws / variance - 1) <= 0.04, name);
}

}  // namespace

BOOST_AUTO_TEST_SUITE(random_streams)

BOOST_AUTO_TEST_CASE(the_first_block_is_philox_of_zero) {
  on_every_simd_target([] {
    const auto words = first_words(Random(0, 0, Random::Role::environment), 256);
    // The known answer that Random123 publishes for Philox4x32-10.
    BOOST_TEST(words[0] == 0x6627e8d5U);
    BOOST_TEST(words[64] == 0xe169c58dU);
    BOOST_TEST(words[128] == 0xbc57ac4cU);
    BOOST_TEST(words[192] == 0x9b00dbd8U);
  });
}

BOOST_AUTO_TEST_CASE(every_target_gives_the_same_words) {
  std::vector<std::vector<std::uint32_t>> streams;
  on_every_simd_target([&] { streams.push_back(first_words(Random(0x123456789ABCDEF, 7), 1000)); });
  for (const auto& stream : streams) {
    BOOST_CHECK(stream == streams.back());
  }
}

#ifdef PERMULEARN_HAS_RANDOM123
BOOST_AUTO_TEST_CASE(the_words_are_those_of_random123) {
  on_every_simd_target([] {
    const auto role = Random::Role::learner;
    const auto words = first_words(Random(0xFEDCBA9876543210, 7, role), 1024);
    const philox4x32_key_t key{{0x76543210, 0xFEDCBA98}};
    // A batch holds the first words of its 64 blocks, then the second words, and so on.
    for (std::uint32_t i = 0; i < words.size(); ++i) {
      const philox4x32_ctr_t counter{
          {i / 256 * 64 + i % 64, 0, 7, static_cast<std::uint32_t>(role)}};
      BOOST_REQUIRE(words[i] == philox4x32(counter, key).v[i / 64 % 4]);
    }
  });
}
#endif

BOOST_AUTO_TEST_CASE(seed_repetition_and_role_each_give_another_stream) {
  const std::uint64_t first = Random(1, 1).bits64();
  BOOST_TEST(Random(1, 1).bits64() == first);
  BOOST_TEST(Random(1 + (1ULL << 40U), 1).bits64() != first);
  BOOST_TEST(Random(1, 2).bits64() != first);
  BOOST_TEST(Random(1, 1, Random::Role::environment).bits64() != first);
}

BOOST_AUTO_TEST_CASE(coins_follow_the_stream_on_every_target) {
  on_every_simd_target([] {
    std::vector<double> means(701);
    for (std::size_t i = 0; i < means.size(); ++i) {
      means[i] = static_cast<double>(i % 11) / 10;
    }
    std::vector<double> coins(means.size());
    Random(5).bernoulli(means, coins);
    Random one_by_one(5);
    for (std::size_t i = 0; i < means.size(); ++i) {
      BOOST_TEST(coins[i] == ((one_by_one.bits32() + 0.5) * 0x1p-32 < means[i] ? 1 : 0));
    }
  });
}

BOOST_AUTO_TEST_CASE(distributions_have_their_moments) {
  Random random(2);
  using std::numbers::pi;
  check_moments(
      "uniform", [&] { return random.uniform(); }, 0.5, 1.0 / 12);
  check_moments(
      "coin", [&] { return random.bernoulli(0.3); }, 0.3, 0.21);
  on_every_simd_target([&] {
    std::vector<double> noise(200'000);
    random.gumbel(noise);
    check_moments(
        "gumbels", [&, i = std::size_t{0}]() mutable { return noise[i++]; }, std::numbers::egamma,
        pi * pi / 6);
  });
  check_moments(
      "normal", [&] { return random.normal(); }, 0, 1);
  check_moments(
      "gumbel", [&] { return random.gumbel(); }, std::numbers::egamma, pi * pi / 6);
  check_moments(
      "gamma", [&] { return random.gamma(0.5); }, 0.5, 0.5);
  check_moments(
      "beta", [&] { return random.beta(2, 6); }, 0.25, 1.0 / 48);
  for (const double bound : {7.0, 3e9, 3e12}) {
    check_moments(
        "below", [&] { return random.below(static_cast<std::uint64_t>(bound)); }, (bound - 1) / 2,
        (bound * bound - 1) / 12);
  }
}

BOOST_AUTO_TEST_CASE(shuffles_are_uniform) {
  Random random(3);
  std::map<std::string, int> counts;
  for (int i = 0; i < 24'000; ++i) {
    std::string letters = "abcd";
    random.shuffle(letters);
    ++counts[letters];
  }
  BOOST_TEST(counts.size() == 24U);
  for (const auto& entry : counts) {
    BOOST_TEST(std::abs(entry.second - 1000) <= 140);
  }
}

BOOST_AUTO_TEST_SUITE_END()
