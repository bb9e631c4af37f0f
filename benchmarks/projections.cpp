// Names are GROUP/WORK/n/METHOD. Each benchmark cycles through unrelated inputs, with warm starts
// off, and fails unless every result passes the optimality certificate.
#include <benchmark/benchmark.h>

#include <chrono>
#include <functional>

#include "baselines.hpp"
#include "permulearn/core/detail/projection_cost.hpp"
#include "permulearn/core/detail/simd.hpp"
#include "permulearn/projections/projector.hpp"
#include "support/certificate.hpp"
#include "support/patterns.hpp"

namespace permulearn::benchmarks {
namespace {

using testing::staircase;

struct Work {
  std::string name;
  std::size_t n = 0;
  std::function<Polytope()> polytope;
  Spec divergence = "euclidean";
  double scale = 1;
  double offset = 0;
  std::string pattern = "random";
};

/// Enough different entries that the branch predictor learns none of them.
std::vector<std::vector<double>> make_inputs(const Work& work) {
  const std::size_t count = std::max<std::size_t>(work.n > 1'000'000 ? 1 : 2, 80'000 / work.n);
  Random random(work.n);
  std::vector<std::vector<double>> inputs;
  while (inputs.size() < count) {
    for (double& value :
         inputs.emplace_back(testing::make_pattern(work.pattern, work.n, work.scale, random))) {
      value += work.offset;
    }
  }
  return inputs;
}

template <class Project>
void measure(benchmark::State& state, const Work& work, const Polytope& polytope, double tolerance,
             bool& is_verified, Project project) {
  const auto inputs = make_inputs(work);
  std::vector<double> x(work.n);
  const auto phi = divergences().make(work.divergence, polytope);
  for (const auto& theta : inputs) {
    project(theta, x);
    if (is_verified) {
      break;
    }
    if (const std::string fault = testing::certificate_fault(polytope, *phi, theta, x, tolerance);
        !fault.empty()) {
      state.SkipWithError(fault.c_str());
      return;
    }
  }
  is_verified = true;
  std::size_t next = 0;
  while (state.KeepRunning()) {
    next = next + 1 == inputs.size() ? 0 : next + 1;
    project(inputs[next], x);
    benchmark::DoNotOptimize(x.data());
    benchmark::ClobberMemory();
  }
}

void run(benchmark::State& state, const Work& work, const std::string& method, bool& is_verified) {
  const Polytope polytope = work.polytope();
  if (method.starts_with("textbook")) {
    Textbook textbook(polytope.weights());
    const auto solver = method == "textbook" ? &Textbook::pav : &Textbook::scaling_pav;
    measure(state, work, polytope, 1e-9, is_verified,
            [&](ConstVector theta, Vector x) { (textbook.*solver)(theta, x); });
    return;
  }
  if (method == "condat") {
    Condat condat(work.n);
    measure(state, work, polytope, 1e-9, is_verified,
            [&](ConstVector theta, Vector x) { condat.project(theta, x); });
    return;
  }
  Projector projector(
      polytope, work.divergence,
      method == "merge_and_pool" ? Spec(method) : spec(method, {{"warm_start", false}}));
  state.SetLabel(projector.method());
  measure(state, work, polytope, 1e-12, is_verified,
          [&](ConstVector theta, Vector x) { projector.project(theta, x, Space::dual); });
}

void add(const Work& work, const std::vector<std::string>& methods) {
  for (const std::string& method : methods) {
    const std::string name = work.name + '/' + std::to_string(work.n) + '/' + method;
    benchmark::RegisterBenchmark(
        name.c_str(), [work, method, is_verified = std::make_shared<bool>()](
                          benchmark::State& state) { run(state, work, method, *is_verified); });
  }
}

std::function<Polytope()> named(const Spec& polytope, std::size_t n) {
  return [=] { return polytopes().make(polytope, n); };
}

void add_targets() {
  for (const std::size_t n : {10U, 100U, 10'000U}) {
    const auto size = static_cast<double>(n);
    for (const std::string spread : {"0.01", "0.3", "1", "10"}) {
      add({"target/permutahedron/s=" + spread, n, named("permutahedron", n), "euclidean",
           std::stod(spread) * size},
          {"textbook", "auto"});
    }
    add({"target/simplex/sparse", n, named("simplex", n)}, {"condat", "auto"});
    add({"target/simplex/dense", n, named("simplex", n), "euclidean", 1 / size, 1 / size},
        {"condat", "auto"});
  }
  for (const std::size_t n : {100'000U, 1'000'000U}) {
    add({"target/permutahedron/s=0.3", n, named("permutahedron", n), "euclidean",
         0.3 * static_cast<double>(n)},
        {"textbook", "auto"});
  }
  for (const std::size_t d : {2U, 4U}) {
    constexpr std::size_t n = 100'000;
    for (const std::string spread : {"0.03", "0.3", "3"}) {
      add({"target/runs/d=" + std::to_string(d) + "/s=" + spread, n,
           [=] { return staircase(n, d); }, "euclidean", std::stod(spread)},
          {"pav", "merge_and_pool"});
    }
  }
  constexpr std::size_t n = 10'000;
  add({"target/entropy", n, named("permutahedron", n), "entropy"}, {"auto"});
  add({"target/top_k", n, named(spec("top_k", {{"k", n / 10}}), n)}, {"auto"});
  const auto fractions = [] {
    std::vector<double> weights(n);
    for (std::size_t i = 0; i < n; ++i) {
      weights[i] = static_cast<double>(n - i) / (n + 1);
    }
    return Polytope(weights);
  };
  add({"target/binary_entropy", n, fractions, "binary_entropy", 1.8}, {"textbook_scaling", "auto"});
}

/// Every back-end over n and the number d of distinct weights.
void add_crossovers() {
  for (const auto& [divergence, scale] :
       {std::pair{"euclidean", 0.3}, {"entropy", 1.0}, {"tsallis", 1.0}}) {
    for (const std::size_t n : {10U, 100U, 1000U, 10'000U, 100'000U, 1'000'000U}) {
      for (const std::size_t d : {std::size_t{2}, std::size_t{3}, std::size_t{4}, std::size_t{8},
                                  std::size_t{32}, std::size_t{512}, n}) {
        // At the largest size, only Euclidean projections are quick enough to take every d.
        if (d > n || (n == 1'000'000 && scale == 1.0 && d != 2 && d != 8 && d != n)) {
          continue;
        }
        const Work work{"crossover/" + std::string(divergence) + "/d=" + std::to_string(d), n,
                        [=] { return staircase(n, d); }, divergence, scale};
        add(work, {"auto", "scaling_pav", "merge_and_pool"});
        // Without an incremental pool, PAV is quadratic.
        if (std::string(divergence) != "tsallis" || n <= 10'000) {
          add(work, {"pav"});
        }
      }
    }
  }
  constexpr std::size_t largest = 10'000'000;
  add({"crossover/euclidean/d=2", largest, [] { return staircase(largest, 2); }, "euclidean", 0.3},
      {"merge_and_pool"});
}

void add_patterns() {
  constexpr std::size_t n = 10'000;
  const std::vector<Work> works{
      {"permutahedron", n, named("permutahedron", n), "euclidean", 0.3 * n},
      {"entropy", n, named("permutahedron", n), "entropy"},
      {"binary_entropy", n, named("permutahedron", n), "binary_entropy", 1.8},
      {"simplex", n, named("simplex", n)},
      {"simplex_tsallis", n, named("simplex", n), "tsallis"},
      {"top_k", n, named(spec("top_k", {{"k", n / 10}}), n)},
      {"dcg_at_100", n, named(spec("dcg", {{"k", 100}}), n)}};
  for (Work work : works) {
    const std::string group = "pattern/" + work.name + '/';
    for (const std::string& pattern : testing::pattern_names) {
      work.name = group + pattern;
      work.pattern = pattern;
      add(work, {"auto"});
    }
  }
}

/// What timing a projection adds to it.
void time_the_timer(benchmark::State& state) {
  detail::Timings timings;
  while (state.KeepRunning()) {
    const auto start = std::chrono::steady_clock::now();
    const std::chrono::nanoseconds took = std::chrono::steady_clock::now() - start;
    timings.add(static_cast<std::uint64_t>(took.count()));
  }
  state.counters["reading_ns"] = timings.quantile_ns(0.5);
}

}  // namespace
}  // namespace permulearn::benchmarks

int main(int argc, char** argv) {
  using namespace permulearn;
  detail::use_simd_target_from_environment();
  benchmark::AddCustomContext("simd", detail::simd_target());
  benchmarks::add_targets();
  benchmarks::add_crossovers();
  benchmarks::add_patterns();
  benchmark::RegisterBenchmark("target/timer", benchmarks::time_the_timer);
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return 2;
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}
