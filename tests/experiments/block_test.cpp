// Shared blocks of rounds, and the learners' fast paths, against the run that goes round by round.
#include <boost/test/unit_test.hpp>
#include <cmath>

#include "games/kinds.hpp"
#include "permulearn/environments/environments.hpp"
#include "permulearn/learners/learners.hpp"
#include "run/simulation.hpp"
#include "support/checks.hpp"

namespace permulearn::detail {
namespace {

/// Losses that a function draws for each item. The stated means change now and then.
class DrawnLosses final : public Environment {
public:
  using Draw = std::function<double(Random&, std::size_t item, std::int64_t round)>;

  DrawnLosses(std::size_t count, LossRange limits, Draw drawn)
      : count_(count), range_(limits), draw_(std::move(drawn)) {}

  std::size_t items() const override { return count_; }
  LossRange range() const override { return range_; }
  bool ignores_plays() const override { return true; }
  std::unique_ptr<Episode> start(const Game&, Random&) const override {
    return std::make_unique<Drawing>(*this);
  }

private:
  struct Drawing final : Episode {
    explicit Drawing(const DrawnLosses& from) : source(from), stated(from.count_) {}
    void next(Random& random, Vector losses) override {
      ++round;
      for (std::size_t item = 0; item < losses.size(); ++item) {
        losses[item] = source.draw_(random, item, round);
        stated[item] = static_cast<double>((item + round / 70) % 5) / 4;
      }
    }
    ConstVector means() const override { return stated; }

    const DrawnLosses& source;
    std::vector<double> stated;
    std::int64_t round = 0;
  };

  std::size_t count_;
  LossRange range_;
  Draw draw_;
};

using Source = std::shared_ptr<const Environment>;

std::vector<std::pair<std::string, Source>> sources_of(std::size_t n) {
  const auto drawn = [&](LossRange range, DrawnLosses::Draw draw) {
    return std::make_shared<DrawnLosses>(n, range, std::move(draw));
  };
  const auto named = [&](const char* type) {
    return environments().make(spec(type, {{"items", n}}));
  };
  return {{"coins", named("bernoulli")},
          {"drift", named("drifting")},
          {"segments", named("switching")},
          {"fair coins", drawn({}, [](Random& random, auto, auto) { return random.below(2); })},
          {"all tied", drawn({}, [](Random&, auto, auto round) { return round % 2; })},
          {"tenths", drawn({}, [](Random& random, auto,
                                  auto) { return 0.1 * static_cast<double>(random.below(4)); })},
          {"reals",
           drawn({-3, 2}, [](Random& random, auto, auto) { return 5 * random.uniform() - 3; })},
          {"coins with a rare half", drawn({}, [](Random& random, auto item, auto round) {
             return item == 1 && round % 37 == 0 ? 0.5 : static_cast<double>(random.below(2));
           })}};
}

struct Played {
  RunRecord record;
  std::vector<double> vertices;
  std::vector<double> means;
};

SimulationHooks recording(Played& played) {
  SimulationHooks hooks;
  hooks.on_round = [&](const RoundView& round) {
    played.vertices.insert(played.vertices.end(), round.vertex.begin(), round.vertex.end());
    played.means.insert(played.means.end(), round.mean.begin(), round.mean.end());
  };
  return hooks;
}

/// `failures` gets each run's round of failure, or 0.
std::vector<Played> play_together(const Value::List& specs, const Game& game,
                                  const Environment& environment, bool records = true,
                                  std::vector<std::int64_t>* failures = nullptr) {
  std::vector<Played> played(specs.size());
  std::vector<std::unique_ptr<Learner>> made;
  std::vector<Entrant> entrants;
  for (std::size_t i = 0; i < specs.size(); ++i) {
    made.push_back(learners().make(specs[i], game));
    entrants.push_back({*made.back(), records ? recording(played[i]) : SimulationHooks(), 2});
    entrants.back().hooks.on_failure = [=](std::int64_t round) {
      failures != nullptr ? void(failures->at(i) = round) : throw;
    };
  }
  simulate({game, *kind_of(environment), 5, true, std::chrono::hours(1)}, entrants);
  for (std::size_t i = 0; i < specs.size(); ++i) {
    played[i].record = entrants[i].record.value_or(RunRecord());
  }
  return played;
}

Played play_alone(const Spec& named, const Game& game, const Environment& environment) {
  Played played;
  played.record =
      simulate(game, *kind_of(environment), *learners().make(named, game), 5, 2, recording(played));
  return played;
}

bool are_within(ConstVector a, ConstVector b, double tolerance) {
  return std::ranges::equal(a, b, [&](double x, double y) { return std::abs(x - y) <= tolerance; });
}

/// The same vertices, and the same means and curves up to rounding.
bool plays_alike(const Played& a, const Played& b, const Game& game) {
  const ConstVector c = game.polytope.weights();
  const double size = std::max(c.front(), -c.back());
  bool is_alike =
      !a.vertices.empty() && a.vertices == b.vertices && are_within(a.means, b.means, 1e-10 * size);
  for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
    is_alike = is_alike && are_within(a.record.curves[metric], b.record.curves[metric],
                                      1e-10 * size * static_cast<double>(c.size()));
  }
  return is_alike;
}

Spec with(Spec named, const std::string& key, const Value& value) {
  named.set(key, value);
  return named;
}

/// Holds each learner, in a cohort of all, to its run alone with that back-end.
void check_against(const char* backend, const Value::List& specs, const Spec& polytope,
                   std::size_t n, std::int64_t rounds, const std::string& method) {
  for (const auto& [name, source] : sources_of(n)) {
    const Game game{polytopes().make(polytope, n), rounds, source->range()};
    const std::vector<Played> together = play_together(specs, game, *source);
    for (std::size_t i = 0; i < specs.size(); ++i) {
      BOOST_TEST_CONTEXT(specs[i].to_string()
                         << " on " << polytope.to_string() << ", " << name << ", n = " << n) {
        BOOST_TEST(plays_alike(
            together[i], play_alone(with(specs[i], "backend", backend), game, *source), game));
        const ProjectionCost& cost = together[i].record.backends.at(0).cost;
        BOOST_TEST(cost.method.starts_with(method));
        BOOST_TEST(cost.timings.count == static_cast<std::uint64_t>(rounds));
      }
    }
  }
}

Value::List leaders() {
  Value::List specs;
  for (const char* divergence : {"euclidean", "entropy"}) {
    const Spec plain = spec("ftrl", {{"divergence", divergence}});
    specs.insert(specs.end(), {plain, with(plain, "schedule", "inverse_sqrt")});
    for (const double eta : {1e-30, 3.0, 1e30}) {
      specs.push_back(with(plain, "eta", eta));
    }
  }
  return specs;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(blocks)

BOOST_AUTO_TEST_CASE(ftrl_plays_a_block_as_plain_pav_plays_each_round) {
  testing::on_every_simd_target([] {
    for (const Spec& polytope : {Spec("permutahedron"), spec("dcg", {{"k", 3}})}) {
      check_against("pav", leaders(), polytope, 5, 83, "block_pav");
    }
    check_against("pav", leaders(), "dcg", 67, 11, "block_pav");
  });
  check_against("pav", leaders(), "permutahedron", 13, 1011, "block_pav");
  check_against("pav", leaders(), "permutahedron", 150, 75, "block_pav");  // Tenths leave midway.
  check_against("pav", {spec("ftrl")}, "permutahedron", 700, 27, "block_pav");
}

BOOST_AUTO_TEST_CASE(only_totals_that_differ_by_a_rounding_are_left_to_another_method) {
  for (const auto& [name, source] : sources_of(9)) {
    const Game game{polytopes().make("permutahedron", 9), 200, source->range()};
    BOOST_TEST(play_together({"ftrl"}, game, *source)[0].record.backends.at(0).cost.method ==
               (name == "tenths" ? "block_pav+min_max" : "block_pav"));
  }
}

BOOST_AUTO_TEST_CASE(hedge_multiplies_its_weights_to_what_plain_pav_finds) {
  Value::List specs = leaders();
  specs.insert(specs.end(),
               {spec("ogd"), spec("hedge", {{"eta", 3.9}}),
                spec("hedge", {{"schedule", "inverse_sqrt"}}), spec("hedge", {{"share", 0.01}})});
  testing::on_every_simd_target(
      [&] { check_against("pav", specs, "simplex", 5, 141, "threshold"); });
  check_against("pav", specs, "simplex", 150, 203, "threshold");
}

BOOST_AUTO_TEST_CASE(a_bandit_plays_the_very_same_in_blocks) {
  const Value::List specs{spec("exp3"), spec("tsallis_inf"), spec("exp3", {{"eta", 30}}),
                          spec("tsallis_inf", {{"eta", 1e-9}})};
  for (const std::size_t n : {2, 7, 150, 301}) {
    for (const auto& [name, source] : sources_of(n)) {
      const Game game{polytopes().make("simplex", n), 333, source->range()};
      const std::vector<Played> together = play_together(specs, game, *source);
      for (std::size_t i = 0; i < specs.size(); ++i) {
        const Played alone =
            play_alone(with(specs[i], "compare_backends", Value::List{"pav"}), game, *source);
        BOOST_TEST_CONTEXT(specs[i].to_string() << ", " << name << ", n = " << n) {
          BOOST_TEST((plays_alike(together[i], alone, game) && together[i].means == alone.means));
          BOOST_TEST(alone.record.backends.at(1).cost.max_difference <= 1e-12);
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_bandit_plays_the_very_same_in_lock_step) {
  const Value::List specs{"tsallis_inf", spec("tsallis_inf", {{"eta", 1e-9}}), "exp3",
                          spec("tsallis_inf", {{"eta", 1e30}}),
                          spec("tsallis_inf", {{"eta", 3}, {"schedule", "constant"}})};
  testing::on_every_simd_target([&] {
    for (const std::size_t n : {2, 5, 11, 16}) {
      for (const auto& [name, source] : sources_of(n)) {
        const Game game{polytopes().make(spec("simplex", {{"radius", 2.5}}), n), 211,
                        source->range()};
        std::vector<std::unique_ptr<Learner>> made;
        std::vector<Entrant> entrants;
        for (std::size_t run = 0; run < 14; ++run) {
          made.push_back(learners().make(specs[run % specs.size()], game));
          entrants.push_back({*made.back(), {.keeps_weights = true}, run / 3});
        }
        simulate({game, *kind_of(*source), 5, true}, entrants);
        for (std::size_t run = 0; run < entrants.size(); ++run) {
          const auto learner = learners().make(specs[run % specs.size()], game);
          Entrant lone{*learner, {.keeps_weights = true}, run / 3};
          simulate({game, *kind_of(*source), 5, true}, {&lone, 1});
          const RunRecord& locked = entrants[run].record.value();
          const RunRecord& alone = lone.record.value();
          BOOST_TEST_CONTEXT("run " << run << ", " << name << ", n = " << n) {
            BOOST_TEST(
                (locked.curves == alone.curves && locked.weights.weights == alone.weights.weights));
            BOOST_TEST(locked.backends.at(0).calls == alone.backends.at(0).calls);
            BOOST_TEST(locked.backends[0].cost.work.evaluations ==
                       alone.backends[0].cost.work.evaluations);
          }
        }
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(a_repetition_that_fails_leaves_the_others_in_lock_step) {
  const DrawnLosses source(4, {}, [](Random& random, auto, auto) {
    return random.below(4000) == 0 ? 2.0 : static_cast<double>(random.below(2));
  });
  const Game game{polytopes().make("simplex", 4), 700, {}};
  // A run's round of failure, or else its regret.
  const auto outcomes = [&](std::size_t first, std::size_t count) {
    std::vector<double> found(count);
    std::vector<std::unique_ptr<Learner>> made;
    std::vector<Entrant> entrants;
    for (std::size_t i = 0; i < count; ++i) {
      made.push_back(learners().make("tsallis_inf", game));
      entrants.push_back({*made.back(), {}, first + i});
      entrants[i].hooks.on_failure = [&, i](std::int64_t round) {
        found[i] = -1000.0 - static_cast<double>(round);
      };
    }
    simulate({game, *kind_of(source), 5, true}, entrants);
    for (std::size_t i = 0; i < count; ++i) {
      found[i] = entrants[i].record ? entrants[i].record->curves[Metric::regret].back() : found[i];
    }
    return found;
  };
  const std::vector<double> together = outcomes(0, 12);
  const auto failures = std::ranges::count_if(together, [](double each) { return each < -1000; });
  BOOST_TEST((failures >= 3 && failures <= 9));
  for (std::size_t i = 0; i < together.size(); ++i) {
    BOOST_TEST(together[i] == outcomes(i, 1)[0]);
  }
}

BOOST_AUTO_TEST_CASE(among_many_items_most_tsallis_rounds_take_one_pass) {
  testing::on_every_simd_target([] {
    const auto source = environments().make(spec("bernoulli", {{"items", 1101}}));
    const Game game{polytopes().make("simplex", 1101), 400, source->range()};
    const Spec compared = spec("tsallis_inf", {{"compare_backends", Value::List{"pav"}}});
    const RunRecord record = play_alone(compared, game, *source).record;
    BOOST_TEST(record.backends.at(1).cost.max_difference <= 1e-15);
    // A wrong series fails its certificate, and the search that follows is a second pass.
    BOOST_TEST(record.backends.at(0).cost.work.evaluations <= 1101U * 500);
  });
}

BOOST_AUTO_TEST_CASE(a_run_depends_neither_on_the_others_nor_on_being_watched) {
  const Value::List specs{"ftrl",  "thompson", spec("ftrl", {{"divergence", "euclidean"}}),
                          "hedge", "exp3",     "ftpl"};
  const auto source = environments().make("bernoulli");
  for (const char* polytope : {"simplex", "permutahedron"}) {
    const Game game{polytopes().make(polytope, source->items()), 999, {}};
    const std::vector<Played> together = play_together(specs, game, *source);
    for (std::size_t i = 0; i < specs.size(); ++i) {
      const RunRecord single = play_together({specs[i]}, game, *source, false)[0].record;
      BOOST_TEST(
          (single.curves == together[i].record.curves && !single.curves[Metric::regret].empty()));
      BOOST_TEST(single.final_weights.weights == together[i].record.final_weights.weights);
    }
    BOOST_TEST(plays_alike(together[1], play_alone(specs[1], game, *source), game));
    BOOST_TEST(
        !plays_alike(together[0], play_alone(spec("ftrl", {{"eta", 0.04}}), game, *source), game));
  }
}

BOOST_AUTO_TEST_CASE(every_run_fails_in_the_round_of_the_environments_fault) {
  for (const bool throws : {false, true}) {
    const DrawnLosses source(4, {}, [=](Random&, auto, std::int64_t round) {
      return round == 2045 ? throw std::runtime_error("no more")
                           : (round == 2043 && !throws ? 2 : 0);
    });
    std::vector<std::int64_t> failures(2);
    const Game game{polytopes().make("permutahedron", 4), 5000, {}};
    const std::vector<Played> played =
        play_together({"ftrl", "ftl"}, game, source, true, &failures);
    const std::int64_t round = throws ? 2045 : 2043;
    BOOST_TEST(failures == std::vector(2, round));
    BOOST_TEST(std::ssize(played[1].vertices) == 4 * (round - 1));
  }
}

BOOST_AUTO_TEST_CASE(runs_that_would_keep_the_first_waiting_are_put_off) {
  const auto source = environments().make("bernoulli");
  const Game game{polytopes().make("simplex", source->items()), 100, {}};
  const auto first = learners().make("ftl", game);
  const auto second = learners().make("ftl", game);
  std::vector<Entrant> entrants{{*first, {}}, {*second, {}}};
  simulate({game, *kind_of(*source), 1, true, std::chrono::seconds(0)}, entrants);
  BOOST_TEST((entrants[0].record && !entrants[1].record));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace permulearn::detail
