// Crossovers and exponents of time, on made-up times.
#include "output/sweep_findings.hpp"

#include "api/planner.hpp"
#include "output/sentences.hpp"
#include "store/metrics.hpp"
#include "support/checks.hpp"
#include "support/json.hpp"

using namespace permulearn;
using namespace permulearn::detail;

namespace {

/// "steep" takes n² ns, "flat" 300n, and "slow" a second.
Value::List timed_results(const Plan& plan) {
  Value::List results;
  for (const SweepPoint& point : plan.points) {
    const auto n = static_cast<double>(point.game.polytope.items());
    Value result =
        Value::Object{{"rounds", 5}, {"items", n}, {"distinct_weights", n}, {"sweep", point.swept}};
    for (const Metric& metric : metrics) {
      result.set(metric.name, {});
    }
    const auto taking = [](double ns) { return Value(Value::Object{{"p50_ns", ns}}); };
    result.set(
        "projection",
        Value::Object{{"steep", taking(n * n)}, {"flat", taking(300 * n)}, {"slow", taking(1e9)}});
    results.push_back(std::move(result));
  }
  return results;
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_crossover_and_exponents_are_found_in_an_unsorted_grid) {
  const Value config =
      Value::Object{{"rounds", 5},
                    {"polytope", "permutahedron"},
                    {"environment", "bernoulli"},
                    {"learners", Value::List{"ftrl"}},
                    {"sweep", Value::Object{{"environment.items", Value::List{1000, 10, 100, 2000}},
                                            {"seed", Value::List{1, 2}}}}};
  const Plan plan = make_plan({config, "config", "."});
  const Value::List results = timed_results(plan);
  const Value summary = Value::Object{{"growth", fit_growth(plan, results)},
                                      {"crossovers", find_crossovers(plan, results)},
                                      {"results", results}};
  const std::vector<std::string> sentences = state_answers(summary);
  BOOST_TEST(sentences.size() == 12U);
  for (const char* wanted : {"ftrl at seed = 2: flat is faster than steep from about n = 300, "
                             "between 100 and 1000; 6.67 times as fast at the largest.",
                             "ftrl at seed = 1: steep is faster than slow at every n tried; 250.00 "
                             "times as fast at the largest."}) {
    BOOST_TEST(std::ranges::count(sentences, wanted) == 1, wanted);
  }
  for (const Value& growth : member(summary, "growth").list()) {
    const std::string& backend = member(growth, "backend").text();
    const double wanted = backend == "steep" ? 2 : (backend == "flat" ? 1 : 0);
    BOOST_TEST(std::abs(member(growth, "exponent").number() - wanted) <= 1e-12);
  }
}
