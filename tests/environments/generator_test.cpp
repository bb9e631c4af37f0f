#include <algorithm>
#include <map>

#include "permulearn/environments/environments.hpp"
#include "support/checks.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {

struct Source {
  Source(const Spec& named, std::int64_t rounds, std::uint32_t repetition = 0)
      : environment(environments().make(named)),
        game{polytopes().make("permutahedron", environment->items()), rounds, environment->range()},
        random(1, repetition, Random::Role::environment),
        episode(environment->start(game, random)),
        losses(environment->items()) {}

  std::vector<double> next_means() {
    episode->next(random, losses);
    return {episode->means().begin(), episode->means().end()};
  }

  std::shared_ptr<const Environment> environment;
  Game game;
  Random random;
  std::unique_ptr<Episode> episode;
  std::vector<double> losses;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(generators)

BOOST_AUTO_TEST_CASE(losses_average_to_the_declared_means) {
  constexpr int rounds = 60'000;
  for (const char* name : {"bernoulli", "phased", "switching", "drifting", "mallows",
                           "plackett_luce", "single_item"}) {
    Source source(name, rounds);
    std::vector<double> drift(10);
    for (int round = 0; round < rounds; ++round) {
      const std::vector<double> means = source.next_means();
      for (std::size_t i = 0; i < 10; ++i) {
        drift[i] += (source.losses[i] - means[i]) / rounds;
      }
    }
    BOOST_TEST(largest_difference(drift, std::vector<double>(10)) <= 4 * 0.5 / std::sqrt(rounds),
               name);
  }
}

BOOST_AUTO_TEST_CASE(generated_means_are_even_and_dealt_anew_in_each_repetition) {
  const Spec named = spec("bernoulli", {{"items", 7}});
  std::vector<double> means = Source(named, 1).next_means();
  BOOST_TEST(means != Source(named, 1, 1).next_means());
  std::sort(means.begin(), means.end());
  BOOST_TEST(largest_difference(means, std::vector<double>{0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8}) <=
             1e-15);
}

BOOST_AUTO_TEST_CASE(mallows_rankings_fall_off_with_their_inversions) {
  Source source(spec("mallows", {{"items", 3}, {"dispersion", 0.5}}), 1);
  std::map<std::vector<double>, double> seen;
  for (int round = 0; round < 100'000; ++round) {
    source.next_means();
    seen[source.losses] += 1e-5;
  }
  std::vector<double> shares;
  shares.reserve(seen.size());
  for (const auto& entry : seen) {
    shares.push_back(entry.second * 21);
  }
  std::sort(shares.begin(), shares.end());
  BOOST_TEST(largest_difference(shares, std::vector<double>{1, 2, 2, 4, 4, 8}) <= 0.13);
}

BOOST_AUTO_TEST_CASE(phases_follow_the_logarithm_of_the_round) {
  Source source(spec("phased", {{"items", 2}, {"good", 1}, {"gap", 0.25}}), 200);
  std::vector<double> least;
  for (int round = 1; round <= 200; ++round) {
    const std::vector<double> means = source.next_means();
    least.push_back(std::min(means[0], means[1]));
    BOOST_TEST(std::abs(means[0] - means[1]) == 0.25);
  }
  // 1.1^50 = 117.4 and 1.1^55 = 189.06.
  BOOST_TEST((std::vector<double>{least[116], least[117], least[188], least[189]}) ==
             (std::vector<double>{0, 0.75, 0.75, 0}));
}

BOOST_AUTO_TEST_CASE(switching_changes_just_at_its_times) {
  Source source(spec("switching", {{"items", 2}, {"times", Value::List{3, 4, 8}}}), 9);
  std::vector<double> before = source.next_means();
  for (int round = 2; round <= 9; ++round) {
    const std::vector<double> now = source.next_means();
    BOOST_TEST((now != before) == (round == 3 || round == 4 || round == 8));
    BOOST_TEST(source.episode->starts_segment() == (now != before));
    before = now;
  }
}

BOOST_AUTO_TEST_CASE(wrong_parameters_are_refused) {
  const auto refused = [](const Spec& named, std::initializer_list<std::string> phrases) {
    check_refused([&] { Source(named, 10); }, phrases);
  };
  refused(spec("bernoulli", {{"items", 3}, {"means", Value::List{0.5}}}), {"means", "3 items"});
  refused(spec("drifting", {{"low", 0.9}}), {"low: 0.9"});
  refused(spec("phased", {{"good", 11}}), {"good: 11"});
  refused(spec("switching", {{"times", Value::List{5, 4}}}), {"times: 4"});
}

BOOST_AUTO_TEST_SUITE_END()
