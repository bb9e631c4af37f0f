// The contract, over the whole registry.
#include "permulearn/experiments/detail/experiment.hpp"
#include "permulearn/learners/learners.hpp"
#include "support/checks.hpp"

using namespace permulearn;
using namespace permulearn::detail;

namespace {

std::size_t count_laws_that_hold(const Spec& polytope, const Value::List& specs) {
  const Value config = Value::Object{{"rounds", 100},
                                     {"polytope", polytope},
                                     {"environment", spec("bernoulli", {{"items", 4}})},
                                     {"learners", specs}};
  std::size_t held = 0;
  for (const Verdict& verdict : check_learners({config, "config", "."})) {
    BOOST_CHECK_MESSAGE(verdict.kind != Verdict::Kind::fails,
                        verdict.learner << " on " << polytope.to_string() << ": " << verdict.law
                                        << ": " << verdict.detail);
    held += verdict.kind == Verdict::Kind::holds ? 1 : 0;
  }
  return held;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(contract)

BOOST_AUTO_TEST_CASE(every_learner_keeps_it_with_no_parameters) {
  Value::List names;
  for (const Catalog::Entry& entry : learners().entries()) {
    names.emplace_back(entry.name);
  }
  BOOST_TEST(count_laws_that_hold("permutahedron", names) >= 4 * names.size());
  std::erase(names, Value("bandit_rank"));
  BOOST_TEST(count_laws_that_hold(spec("dcg", {{"k", 2}}), names) >= 4 * names.size());
  for (const Catalog::Alias& alias : learners().aliases()) {
    names.emplace_back(alias.name);
  }
  BOOST_TEST(count_laws_that_hold("simplex", names) >= 4 * names.size());
}

BOOST_AUTO_TEST_CASE(so_do_their_variants) {
  Value::List specs{spec("ftrl", {{"schedule", "inverse_sqrt"}}),
                    spec("ftrl", {{"schedule", "adaptive"}}), spec("ftrl", {{"optimistic", true}}),
                    spec("omd", {{"schedule", "inverse_sqrt"}}), spec("omd", {{"share", 1e-4}})};
  for (const Spec& divergence :
       {Spec("euclidean"), spec("kl", {{"shift", 0.5}}), Spec("binary_entropy"), Spec("tsallis"),
        Spec("log_barrier"), Spec("hybrid"), spec("p_norm", {{"p", 1.5}})}) {
    specs.push_back(spec("omd", {{"divergence", divergence}}));
    specs.push_back(spec("semi_bandit_ftrl", {{"divergence", divergence}}));
  }
  BOOST_TEST(count_laws_that_hold(spec("top_k", {{"k", 2}}), specs) >= 5 * specs.size());
  const Value::List samplers{
      spec("online_rank", {{"report_mean", true}}),
      spec("online_rank", {{"report_mean", true}, {"sampler", "quicksort"}})};
  BOOST_TEST(count_laws_that_hold("permutahedron", samplers) == 12U);
}

BOOST_AUTO_TEST_SUITE_END()
