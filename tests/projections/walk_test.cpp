// Series of points as learners give them. Warm starts, kept work and the kernels for each small
// size must give what a cold PAV does.
#include <algorithm>
#include <numeric>

#include "fixtures.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {

/// One bandit's step, a full one with ties, a drift, a jump, a common shift, or none.
void take_step(Numbers& theta, double size, Random& random) {
  const std::uint64_t kind = random.below(12);
  const std::uint64_t arm = random.below(theta.size());
  for (std::size_t i = 0; i < theta.size(); ++i) {
    theta[i] = kind < 4    ? theta[i] - (i == arm ? size * random.uniform() : 0)
               : kind < 7  ? theta[i] - (random.bernoulli(0.5) ? size / 4 : 0)
               : kind < 8  ? theta[i] * (1 + 1e-6)
               : kind < 9  ? size * std::pow(10, static_cast<double>(arm % 5) - 2) * random.normal()
               : kind < 10 ? theta[i] + size
               : kind < 11 ? size * static_cast<double>(random.below(2))
                           : theta[i];
  }
}

std::string fault_on_walk(const Polytope& polytope, const Spec& divergence, const Spec& backend) {
  const std::size_t n = polytope.items();
  Projector warm(polytope, divergence, backend);
  Projector cold(polytope, divergence, spec("pav", {{"warm_start", false}}));
  const double top = polytope.weights().front();
  Random random(n);
  Numbers theta(n);
  Numbers x(n);
  for (int round = 0; round < 40; ++round) {
    take_step(theta, divergence == Spec("euclidean") ? top : 2, random);
    Numbers given = theta;
    const bool is_masked = round % 13 == 12;
    given[0] = is_masked ? -std::numeric_limits<double>::infinity() : given[0];
    Numbers mirror = given;
    warm.project(mirror, x, mirror);
    const std::string when = " in round " + std::to_string(round);
    if (!(largest_difference(x, projected(cold, given)) <= 1e-12 * top)) {
      return "another x" + when;
    }
    const Order order = warm.order(x);
    if (!std::ranges::is_sorted(order, [&](auto a, auto b) { return x[a] > x[b] + 1e-12 * top; })) {
      return "a wrong order" + when;
    }
    if (is_masked) {
      continue;
    }
    if (std::string fault = certificate_fault(polytope, warm.divergence(), given, x);
        !fault.empty()) {
      return fault += when;
    }
    if (!(largest_difference(x, projected(cold, mirror)) <= 1e-12 * top)) {
      return "a wrong dual point" + when;
    }
  }
  return "";
}

}  // namespace

BOOST_AUTO_TEST_SUITE(walks)

BOOST_AUTO_TEST_CASE(every_small_size_follows_a_learner) {
  on_every_simd_target([] {
    std::vector<std::size_t> sizes(17);
    std::iota(sizes.begin(), sizes.end(), 2);
    sizes.insert(sizes.end(), {49, 130});
    for (const std::size_t n : sizes) {
      Numbers raised_simplex(n, 0.25);
      raised_simplex[0] = 3;
      for (const Polytope& polytope :
           {polytopes().make("simplex", n), polytopes().make("permutahedron", n), staircase(n, 2),
            Polytope(raised_simplex)}) {
        for (const Spec& divergence : {Spec("euclidean"), Spec("entropy"), Spec("tsallis"),
                                       spec("kl", {{"shift", 0.25}}), Spec("binary_entropy")}) {
          if (n < 100 && divergence == Spec("binary_entropy")) {
            continue;  // It keeps work only among many items.
          }
          BOOST_TEST(fault_on_walk(polytope, divergence, "auto") == "",
                     "n = " << n << ", " << divergence.to_string() << ", top weight "
                            << polytope.weights().front());
        }
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(merge_and_pool_reads_x_off_any_few_runs) {
  on_every_simd_target([] {
    for (std::size_t d = 2; d <= 9; ++d) {
      for (const std::size_t n : {9U, 37U, 300U}) {
        BOOST_TEST(fault_on_walk(staircase(n, d), "euclidean", "merge_and_pool") == "",
                   "n = " << n << ", d = " << d);
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(a_softmax_keeps_the_digits_of_its_smallest_entries) {
  on_every_simd_target([] {
    Projector softmax(polytopes().make("simplex", 2), "entropy");
    double worst = 0;
    for (int step = 0; step < 8000; ++step) {
      const double gap = step * 0.0937;
      const double wanted = std::exp(-gap) / (1 + std::exp(-gap));
      const double error = std::abs(projected(softmax, {0, -gap})[1] - wanted);
      const double allowed = 8e-16 * wanted + std::numeric_limits<double>::denorm_min();
      worst = error <= worst * allowed ? worst : error / allowed;
      BOOST_REQUIRE(worst <= 1);
    }
  });
}

BOOST_AUTO_TEST_CASE(a_short_cut_refuses_what_the_long_way_does) {
  on_every_simd_target([] {
    for (const char* name : {"simplex", "permutahedron"}) {
      for (const char* divergence : {"euclidean", "entropy", "tsallis"}) {
        Projector projector(polytopes().make(name, 7), divergence);
        for (std::size_t item = 0; item < 7; ++item) {
          for (const double bad : {std::nan(""), std::numeric_limits<double>::infinity()}) {
            Numbers theta(7, -1);
            theta[item] = bad;
            const std::string place = "entry " + std::to_string(item + 1);
            check_refused([&] { projected(projector, theta); }, {place.c_str()});
          }
        }
      }
    }
  });
}

BOOST_AUTO_TEST_SUITE_END()
