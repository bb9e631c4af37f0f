#include "fixtures.hpp"
#include "permulearn/projections/detail/metered_projector.hpp"
#include "support/allocations.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {
constexpr double inf = std::numeric_limits<double>::infinity();
}

BOOST_AUTO_TEST_SUITE(projector)

BOOST_AUTO_TEST_CASE(masks_are_the_limit_of_very_low_entries) {
  Random random(1);
  for (const std::string& backend : backend_names) {
    for (const char* divergence : {"euclidean", "entropy", "tsallis"}) {
      for (const Spec& named : {Spec("permutahedron"), spec("top_k", {{"k", 20}}),
                                spec("top_k_ranking", {{"k", 20}})}) {
        Projector projector(polytopes().make(named, 600), divergence, backend);
        for (const double share : {0.01, 0.5, 0.98, 0.0}) {
          Numbers theta = make_pattern("random", 600, 1, random);
          Numbers low = theta;
          for (std::size_t i = 1; i < theta.size(); ++i) {
            if (random.bernoulli(share)) {
              theta[i] = -inf;
              low[i] = -1e30;
            }
          }
          BOOST_TEST(largest_difference(projected(projector, theta), projected(projector, low)) <=
                     1e-10);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_zero_is_a_mask_under_entropy) {
  Projector projector(Polytope({3, 2, 1}), "entropy");
  BOOST_TEST(projected(projector, {0, 5, 0}, Space::primal) == (Numbers{1.5, 3, 1.5}));
}

BOOST_AUTO_TEST_CASE(items_outside_the_support_get_exactly_zero) {
  Random random(7);
  for (const std::string& backend : backend_names) {
    for (const std::size_t n : {7U, 16U, 300U}) {
      Projector projector(polytopes().make("simplex", n), "euclidean", backend);
      for (int trial = 0; trial < 300; ++trial) {
        const Numbers x =
            projected(projector, make_pattern("ties", n, 0.1 + random.uniform(), random));
        BOOST_TEST(
            std::count_if(x.begin(), x.end(), [](double v) { return v != 0 && !(v > 1e-10); }) == 0,
            backend << ' ' << n);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(primal_dual_and_in_place_calls_agree) {
  Random random(2);
  for (const Spec& divergence : divergence_specs) {
    for (const Spec& named : {Spec("dcg"), spec("top_k", {{"k", 4}})}) {
      Projector projector(polytopes().make(named, 37), divergence);
      Numbers z(37);
      Numbers theta(37);
      for (std::size_t i = 0; i < z.size(); ++i) {
        z[i] = random.uniform();
        theta[i] = projector.divergence().gradient(z[i]);
      }
      const Numbers x = projected(projector, theta);
      Numbers carried = theta;
      Numbers again(37);
      projector.project(carried, again, carried);
      projector.project(z, z);
      projector.project(theta, theta, Space::dual);
      for (const Numbers& other : {z, theta, again, projected(projector, carried)}) {
        BOOST_TEST(largest_difference(other, x) <= 1e-13);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_mirror_image_survives_underflow) {
  for (const std::string& backend : backend_names) {
    Projector projector(Polytope({1, 0, 0}), "entropy", backend);
    Numbers x(3);
    Numbers mirror{7, -5000, -9000};
    projector.project(mirror, x, mirror);
    BOOST_TEST(x == (Numbers{1, 0, 0}));
    BOOST_TEST(largest_difference(mirror, Numbers{0, -5007, -9007}) <= 1e-11);
  }
}

BOOST_AUTO_TEST_CASE(tiny_entries_keep_their_relative_accuracy) {
  const auto check = [](const Numbers& c, const Spec& divergence, const Numbers& theta,
                        const Numbers& expected) {
    for (const std::string& backend : backend_names) {
      Projector projector(Polytope(c), divergence, backend);
      const Numbers x = projected(projector, theta);
      for (std::size_t i = 0; i < x.size(); ++i) {
        BOOST_TEST(std::abs(x[i] / expected[i] - 1) <= 1e-12,
                   backend << ' ' << divergence.to_string() << ' ' << x[i]);
      }
    }
  };
  check({1, 1e-30, 0}, "entropy", {0, -100, -100}, {1, 5e-31, 5e-31});
  check({2, 1, 0}, "entropy", {0, -300, -900}, {2, 1, std::exp(-600.0)});
  check({1, 0}, "tsallis", {0, -2e40}, {1, 1e-80});
  check({1, 0}, "log_barrier", {0, -1e200}, {1, 1e-200});
  check({0.3, 0.3, 0.3, 0}, spec("binary_entropy", {{"upper", 0.3}}), {100, 100, 100, -100},
        {0.3, 0.3, 0.3, 0.3 * std::sqrt(3.0) * std::exp(-100.0)});
}

BOOST_AUTO_TEST_CASE(weights_of_any_size_work) {
  Random random(3);
  for (const double size : {1e-300, 1e-120, 1e120, 1e300}) {
    for (const Numbers& c : {Numbers{5, 4, 2, 2, 1, 0}, Numbers{1, 1, 0, 0, 0, 0}}) {
      Numbers scaled = c;
      for (double& weight : scaled) {
        weight *= size;
      }
      for (const std::string& backend : backend_names) {
        for (const std::string divergence : {"euclidean", "entropy", "log_barrier", "tsallis"}) {
          Projector projector(Polytope(scaled), divergence, backend);
          const Divergence& phi = projector.divergence();
          const Numbers theta =
              make_pattern("random", 6, phi.gradient(2 * size) - phi.gradient(size), random);
          BOOST_TEST(certificate_fault(projector.polytope(), phi, theta,
                                       projected(projector, theta)) == "",
                     backend << ' ' << divergence << ' ' << size);
        }
      }
    }
  }
}

// The root is then an end of its bracket, and a long sum of equal terms rounds one way.
BOOST_AUTO_TEST_CASE(many_equal_entries_get_the_mean_weight) {
  on_every_simd_target([] {
    for (const Spec& divergence : divergence_specs) {
      for (const Polytope& polytope :
           {staircase(4200, 2), polytopes().make("simplex", 4200), staircase(3001, 3)}) {
        Projector projector(polytope, divergence);
        const std::size_t n = polytope.items();
        BOOST_TEST(largest_difference(projected(projector, Numbers(n, 0.7)),
                                      Numbers(n, polytope.mean_weight())) <= 1e-12);
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(a_dense_point_of_the_simplex_sums_to_one) {
  Random random(8);
  const Numbers theta = make_pattern("random", 5000, 1e-9, random);
  for (const std::string& backend : backend_names) {
    Projector projector(polytopes().make("simplex", 5000), "euclidean", backend);
    const Numbers x = projected(projector, theta);
    BOOST_TEST(std::abs(std::accumulate(x.begin(), x.end(), 0.0L) - 1) <= 1e-14, backend);
  }
}

// One rounding of θ moves x by 1e-16 · (x + shift), so that sum is the scale of the error.
BOOST_AUTO_TEST_CASE(a_shift_far_above_the_weights_sets_the_accuracy) {
  for (const std::string& backend : backend_names) {
    Projector projector(Polytope({3e-8, 1e-8, 0, 0}), spec("kl", {{"shift", 1}}), backend);
    BOOST_TEST(largest_difference(projected(projector, Numbers(4, 1.0)), Numbers(4, 1e-8)) <=
               1e-15);
  }
}

BOOST_AUTO_TEST_CASE(warm_starts_give_the_cold_result_and_the_order_is_right) {
  Random random(4);
  for (const std::size_t n : {20U, 100U, 3000U}) {
    const Polytope polytope = polytopes().make("permutahedron", n);
    Projector warm(polytope);
    Projector cold(polytope, "euclidean", spec("auto", {{"warm_start", false}}));
    Projector unsorted(polytope, "euclidean", "merge_and_pool");
    Numbers theta = make_pattern("random", n, 20.0 * static_cast<double>(n), random);
    for (int round = 0; round < 60; ++round) {
      for (double& value : theta) {
        value = std::round(value) + static_cast<double>(random.below(3));
      }
      std::swap(theta[random.below(n)], theta[0]);
      if (round % 20 == 19) {
        std::reverse(theta.begin(), theta.end());
      }
      const Numbers x = projected(warm, theta);
      BOOST_TEST(x == projected(cold, theta));
      std::vector<std::uint32_t> expected(n);
      std::iota(expected.begin(), expected.end(), 0);
      std::stable_sort(expected.begin(), expected.end(),
                       [&](std::uint32_t a, std::uint32_t b) { return theta[a] > theta[b]; });
      BOOST_CHECK(std::ranges::equal(warm.order(x), expected));
      BOOST_CHECK(std::ranges::equal(unsorted.order(projected(unsorted, theta)), expected));
    }
    BOOST_TEST(cold.work().warm_starts == 0U);
    BOOST_TEST((warm.work().warm_starts > 20U) == warm.warm_starts());
  }
}

BOOST_AUTO_TEST_CASE(nothing_is_allocated_after_set_up) {
  Random random(5);
  for (const std::string& backend : backend_names) {
    for (const char* divergence : {"euclidean", "entropy", "tsallis"}) {
      for (const Spec& named : {Spec("dcg"), Spec("simplex"), spec("dcg", {{"k", 9}})}) {
        Projector projector(polytopes().make(named, 600), divergence, backend);
        for (const char* pattern : {"random", "two_clusters"}) {
          Numbers theta = make_pattern(pattern, 600, 0.3, random);
          Numbers x(600);
          Numbers mirror(600);
          const std::size_t before = allocations();
          projector.project(theta, x, mirror);
          projector.order(x);
          theta[3] = -inf;
          projector.project(theta, x, mirror);
          const std::size_t after = allocations();
          BOOST_TEST(after == before);
          BOOST_TEST(before > 0U);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(rows_are_the_same_on_any_number_of_threads) {
  Random random(6);
  Projector projector(polytopes().make("simplex", 50), "tsallis");
  Numbers points = make_pattern("random", 50'000, 1, random);
  Numbers serial(points.size());
  Numbers parallel(points.size());
  projector.project_rows(points, serial, Space::dual, 1);
  projector.project_rows(points, parallel, Space::dual, 2);
  BOOST_CHECK(serial == parallel);
  BOOST_TEST(certificate_fault(projector.polytope(), projector.divergence(),
                               ConstVector(points).last(50), ConstVector(parallel).last(50)) == "");
  points[352] = points[49'000] = inf;
  check_refused([&] { projector.project_rows(points, parallel, Space::dual, 2); },
                {"row 8: entry 3 is inf"});
}

BOOST_AUTO_TEST_CASE(auto_reports_its_choice) {
  const auto method = [](const Spec& polytope, const Spec& divergence) {
    return Projector(polytopes().make(polytope, 10'000), divergence).method();
  };
  BOOST_TEST(method("permutahedron", "entropy") == "pav");
  BOOST_TEST(method("permutahedron", "euclidean") == "core_pav");
  BOOST_TEST(method(spec("capped_simplex", {{"cap", 0.3}}), "tsallis") == "threshold");
  BOOST_TEST(method(spec("dcg", {{"k", 10}}), "euclidean") == "partial_sort");
  BOOST_TEST(method("dcg", "binary_entropy") == "newton_split");
}

BOOST_AUTO_TEST_CASE(bad_input_names_its_cause) {
  const Polytope c({2, 1, 0});
  const auto refused = [](const Polytope& polytope, const Spec& divergence, const Numbers& z,
                          std::initializer_list<std::string> phrases) {
    check_refused(
        [&] {
          Projector projector(polytope, divergence);
          projected(projector, z, Space::primal);
        },
        phrases);
  };
  refused(c, "euclidean", {1, std::nan(""), 0}, {"entry 2 is nan"});
  refused(c, "entropy", {1, 1, inf}, {"entry 3 is inf"});
  refused(c, "entropy", {1, -2, 1}, {"entry 2 is -2", "domain [0, inf]"});
  refused(c, "tsallis", {1, -2, 1}, {"entry 2 is -2", "domain"});
  refused(c, "binary_entropy", {1, 2, 1}, {"entry 2 is 2", "upper end"});
  refused(c, "entropy", {0, 0, -inf}, {"every item is masked"});
  refused(c, "euclidean", {1, 2}, {"2 entries", "3 are needed"});
  refused(c, "euclidean", {1e308, -1e308, 0}, {"more than a double holds"});
  refused(c, spec("p_norm", {{"p", 3}}), {1e200, 0, 0}, {"entry 1", "rescale"});
  refused(c, "hybrid", {0.5, 0.5, 0.5}, {"weight 2 is outside"});
  refused(c, spec("binary_entropy", {{"lower", 3}}), {1, 1, 1}, {"upper"});
  refused(Polytope({1e-200, 0}), spec("p_norm", {{"p", 3}}), {0, 0}, {"rescale the weights"});
  refused(Polytope({1, 0}, true), "entropy", {1, 1}, {"even divergence"});
  refused(Polytope({1, 0}, true), "euclidean", {1, -inf}, {"entry 2", "signed"});
}

BOOST_AUTO_TEST_CASE(compared_backends_see_the_same_theta_in_changing_order) {
  static std::string calls;
  struct Spy : Backend {
    char name = 0;
    void project(ConstVector theta, Vector x) override {
      calls += name + std::to_string(static_cast<int>(theta[0]));
      std::fill(x.begin(), x.end(), name == 'c' ? 0.25 : 0.5);
    }
  };
  backends().add({"spy", "", {}, [](const Parameters& given, const Polytope&, const Divergence&) {
                    auto spy = std::make_unique<Spy>();
                    spy->name = given.text("label")[0];
                    return spy;
                  }});
  const auto spy = [](const char* label) { return spec("spy", {{"label", label}}); };
  const Polytope c({1, 0});
  detail::MeteredProjector metered(c, divergences().make("euclidean", c), spy("a"),
                                   {spy("b"), spy("a"), spy("c")});
  for (const double round : {1, 2, 3}) {
    Numbers theta{round, 0};
    Numbers x(2);
    metered.project(theta, x, theta);
  }
  BOOST_TEST(calls == "a1b1c1c2b2a2b3c3a3");
  BOOST_TEST_REQUIRE(metered.costs().size() == 3U);
  BOOST_TEST(metered.costs()[1].max_difference == 0);
  BOOST_TEST(metered.costs()[2].max_difference == 0.25);
  BOOST_TEST(metered.costs()[2].timings.count == 3U);
  check_refused(
      [&] {
        detail::MeteredProjector(c, divergences().make("euclidean", c), "pav",
                                 {spec("pav", {{"warm_start", false}})});
      },
      {"two back-ends are called \"pav\"", "label"});
}

BOOST_AUTO_TEST_SUITE_END()
