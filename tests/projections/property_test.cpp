// One seeded suite over every back-end × divergence × polytope × input pattern.
#include <map>
#include <numeric>

#include "fixtures.hpp"

using namespace permulearn;
using namespace permulearn::testing;

namespace {

/// Every kind of polytope, scaled into [0, 1] where the divergence needs that.
std::vector<Polytope> polytopes_for(std::size_t n, const Spec& divergence) {
  const std::size_t k = n / 10 + 2;
  Random random(n);
  Numbers uneven(n);
  for (double& weight : uneven) {
    weight = std::pow(10.0, -static_cast<double>(random.below(30)));
  }
  uneven[0] = 1;
  std::vector<Polytope> all{staircase(n, 3), staircase(n, 7), Polytope(uneven)};
  for (const Spec& named :
       std::vector<Spec>{"permutahedron", "simplex", "dcg", spec("reciprocal_rank", {{"k", k}}),
                         spec("top_k", {{"k", k}}), spec("top_k_ranking", {{"k", k}}),
                         spec("truncated_permutahedron", {{"k", n - k}}),
                         spec("capped_simplex", {{"cap", 2.5 / static_cast<double>(n)}})}) {
    all.push_back(polytopes().make(named, n));
  }
  const std::string type = divergences().resolve(divergence).type();
  for (Polytope& polytope : all) {
    if (const double top = polytope.weights().front(); type == "hybrid" && top > 1) {
      Numbers weights(polytope.weights().begin(), polytope.weights().end());
      for (double& weight : weights) {
        weight /= top;
      }
      polytope = Polytope(weights);
    }
  }
  if (type == "euclidean" || type == "p_norm") {
    all.push_back(polytopes().make(spec("l1_ball", {{"radius", 2}}), n));
    all.emplace_back(uneven, true);
    all.emplace_back(Numbers(all[3].weights().begin(), all[3].weights().end()), true);
  }
  return all;
}

/// A spread of θ at which some items pool and others do not.
double mixed_scale(const Polytope& polytope, const Divergence& phi) {
  const double top = polytope.weights().front();
  const double bottom = polytope.weights().back();
  const double span =
      phi.gradient(0.8 * top + 0.2 * bottom) - phi.gradient(0.2 * top + 0.8 * bottom);
  return span > 0 && std::isfinite(span) ? span / 2 : 1;
}

/// The first law that the projector breaks on θ, or "".
std::string broken_law(Projector& projector, const Numbers& theta, const Numbers& reference,
                       Random& random) {
  const Polytope& polytope = projector.polytope();
  const std::size_t n = theta.size();
  const double limit = 1e-12 * polytope.weights().front();
  Numbers x(n);
  Numbers mirror(n);
  projector.project(theta, x, mirror);
  if (std::string fault = certificate_fault(polytope, projector.divergence(), theta, x);
      !fault.empty()) {
    return "certificate: " + fault;
  }
  if (!(largest_difference(x, reference) <= limit)) {
    return "agreement";
  }
  if (!(largest_difference(projected(projector, mirror), x) <= limit)) {
    return "idempotence";
  }

  std::vector<std::size_t> places(n);
  std::iota(places.begin(), places.end(), 0);
  random.shuffle(places);
  const auto permuted = [&](const Numbers& values) {
    Numbers moved(n);
    for (std::size_t i = 0; i < n; ++i) {
      moved[i] = values[places[i]];
    }
    return moved;
  };
  if (!(largest_difference(projected(projector, permuted(theta)), permuted(x)) <= limit)) {
    return "permutation equivariance";
  }

  // Rounded so that the shift is exact.
  Numbers rounded(n);
  Numbers shifted(n);
  for (std::size_t i = 0; i < n; ++i) {
    shifted[i] = std::clamp(theta[i], -1e8, 1e8) + 0x1p30;
    rounded[i] = shifted[i] - 0x1p30;
  }
  if (!polytope.is_signed() && !(largest_difference(projected(projector, shifted),
                                                    projected(projector, rounded)) <= limit)) {
    return "shift invariance";
  }
  return "";
}

/// How often each law was broken.
std::map<std::string, int> run_suite(const std::vector<std::string>& backends, std::size_t n,
                                     const std::vector<Spec>& divergence_list,
                                     bool reports = true) {
  std::map<std::string, int> broken;
  Random random(n);
  for (const Spec& divergence : divergence_list) {
    for (const Polytope& polytope : polytopes_for(n, divergence)) {
      Projector reference(polytope, divergence);
      std::vector<Projector> projectors;
      projectors.reserve(backends.size());
      for (const std::string& backend : backends) {
        projectors.emplace_back(polytope, divergence, backend);
      }
      for (const std::string& pattern : pattern_names) {
        const double scale = mixed_scale(polytope, reference.divergence());
        const Numbers theta = make_pattern(pattern, n, scale, random);
        for (Projector& projector : projectors) {
          std::string law;
          try {
            law = broken_law(projector, theta, projected(reference, theta), random);
          } catch (const std::exception& error) {
            law = error.what();
          }
          BOOST_CHECK_MESSAGE(
              law.empty() || !reports,
              law << ": " << projector.method() << ", " << divergence.to_string() << ", " << pattern
                  << ", n = " << n << ", c = "
                  << Value(Numbers(polytope.weights().begin(), polytope.weights().end()))
                         .to_string()
                  << (polytope.is_signed() ? " signed" : ""));
          broken[law.substr(0, law.find(':'))] += law.empty() ? 0 : 1;
        }
      }
    }
  }
  return broken;
}

/// Feasible, symmetric and shift-invariant, but it stops a billionth short of the projection.
class ShortBackend : public Backend {
public:
  ShortBackend(const Polytope& polytope, const Divergence& divergence)
      : mean_(polytope.mean_weight()), exact_(backends().make("pav", polytope, divergence)) {}
  void project(ConstVector theta, Vector x) override {
    exact_->project(theta, x);
    for (double& value : x) {
      value += 1e-9 * (mean_ - value);
    }
  }

private:
  double mean_;
  std::unique_ptr<Backend> exact_;
};

}  // namespace

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(hold_on_every_simd_target) {
  on_every_simd_target([] {
    run_suite(backend_names, 5, divergence_specs);
    run_suite({"auto", "pav"}, 41, divergence_specs);
    run_suite({"auto", "merge_and_pool"}, 530, {"euclidean", "entropy"});
  });
}

BOOST_AUTO_TEST_CASE(hold_at_the_sizes_where_methods_change) {
  run_suite(backend_names, 3, divergence_specs);
  run_suite({"auto"}, 16, divergence_specs);
  run_suite(backend_names, 19, divergence_specs);
  run_suite(backend_names, 70, divergence_specs);
  run_suite({"auto"}, 520, divergence_specs);
  run_suite({"scaling_pav", "merge_and_pool"}, 520, {"euclidean", "tsallis"});
  run_suite({"auto", "pav", "merge_and_pool"}, 4200, {"euclidean", "entropy"});
}

// The suite above asks for dual points, after which `auto` sorts everything.
BOOST_AUTO_TEST_CASE(hold_where_auto_leaves_a_core_unsorted) {
  on_every_simd_target([] {
    Random random(1);
    int shortcuts = 0;
    for (const Spec& divergence :
         {Spec("euclidean"), Spec("entropy"), spec("kl", {{"shift", 0.25}})}) {
      const std::size_t n = divergence == Spec("euclidean") ? 4003 : 17'003;
      for (const Polytope& polytope :
           {staircase(n, n), staircase(n, 11), polytopes().make("dcg", n)}) {
        Projector projector(polytope, divergence);
        Projector plain(polytope, divergence, "pav");
        for (const std::string& pattern : pattern_names) {
          const double scale =
              mixed_scale(polytope, projector.divergence()) * std::exp(1 - 5 * random.uniform());
          const Numbers theta = make_pattern(pattern, n, scale, random);
          const std::uint64_t visits = projector.work().visits;
          BOOST_TEST(
              largest_difference(projected(projector, theta), projected(plain, theta)) <= 1e-13,
              divergence.to_string() << ' ' << pattern << ' ' << scale);
          shortcuts += projector.work().visits > visits ? 1 : 0;
        }
      }
    }
    BOOST_TEST(shortcuts >= 30);
  });
}

BOOST_AUTO_TEST_CASE(reject_a_wrong_backend) {
  backends().add({"short", "", {}, [](const Parameters&, const Polytope& c, const Divergence& phi) {
                    return std::make_unique<ShortBackend>(c, phi);
                  }});
  BOOST_TEST(run_suite({"short"}, 19, {"euclidean", "tsallis"}, false)["certificate"] > 100);
}

BOOST_AUTO_TEST_SUITE_END()
