// An outside divergence, back-end, environment, convex loss and learner.
#include <algorithm>
#include <cmath>
#include <thread>

#include "permulearn/environments/convex_loss.hpp"
#include "permulearn/experiments/plugin.hpp"

using namespace permulearn;

namespace {

struct ScaledSquare : Divergence {
  explicit ScaledSquare(double given) : factor(given) {}
  double value(double u) const override { return factor * u * u / 2; }
  double gradient(double u) const override { return factor * u; }
  Domain domain() const override { return {}; }
  double factor;
};

struct BoundedSquare : ScaledSquare {
  using ScaledSquare::ScaledSquare;
  std::optional<double> inverse_curvature_bound(const Polytope& polytope) const override {
    return static_cast<double>(polytope.items()) / factor;
  }
};

struct Relay : Backend {
  Relay(std::unique_ptr<Backend> given, double stall) : inner(std::move(given)), stalls_at(stall) {}
  void project(ConstVector theta, Vector x) override {
    inner->project(theta, x);
    if (static_cast<double>(++work.visits) == stalls_at) {
      std::this_thread::sleep_for(std::chrono::milliseconds(500));
    }
  }
  std::unique_ptr<Backend> inner;
  double stalls_at;
};

struct TakingTurns : Environment {
  struct Run : Episode {
    void next(Random& /*random*/, Vector losses) override {
      std::fill(losses.begin(), losses.end(), 0);
      losses[round++ % 3] = 1;
    }
    std::size_t round = 0;
  };
  std::size_t items() const override { return 4; }
  std::unique_ptr<Episode> start(const Game& /*game*/, Random& /*random*/) const override {
    return std::make_unique<Run>();
  }
};

/// Its losses are the last play.
struct Echo : TakingTurns {
  struct Run : Episode {
    void next(Random& /*random*/, Vector losses) override {
      std::copy(last.begin(), last.end(), losses.begin());
    }
    void react(ConstVector vertex) override { last.assign(vertex.begin(), vertex.end()); }
    std::vector<double> last;
  };
  std::unique_ptr<Episode> start(const Game& /*game*/, Random& /*random*/) const override {
    return std::make_unique<Run>();
  }
};

/// Errors within a margin are free, so it has two kinks.
struct Tolerant : ConvexLoss {
  explicit Tolerant(double given) : margin(given) {}
  double value(double forecast, double target) const override {
    return std::max(0.0, std::abs(forecast - target) - margin);
  }
  double slope(double forecast, double target) const override {
    return value(forecast, target) > 0 ? std::copysign(1, forecast - target) : 0;
  }
  double margin;
};

struct Delegate : Learner {
  Delegate(const Parameters& parameters, const Game& game)
      : inner(learners().make(parameters["inner"], game)) {}
  void play(Random& random, Vector vertex) override { inner->play(random, vertex); }
  void observe(const Observation& observation) override { inner->observe(observation); }
  bool keep_state(StateKeeper& state) override { return inner->keep_state(state); }
  std::unique_ptr<Learner> inner;
};

}  // namespace

PERMULEARN_PLUGIN() {
  learners().add({"delegate",
                  "lets another learner play",
                  {Parameter::component("inner", learners(), "which").defaults_to("ftl"),
                   Parameter::text("estimator", "a key that a built-in gained later").optional()},
                  make_learner<Delegate>});
  convex_losses().add(
      {"tolerant",
       "the absolute error beyond a margin",
       {Parameter::number("margin", "a free error").at_least(0)},
       [](const Parameters& given) { return std::make_shared<Tolerant>(given.number("margin")); }});
  divergences().add({"scaled_square",
                     "factor u^2 / 2",
                     {Parameter::number("factor", "its curvature").above(0).defaults_to(1)},
                     [](const Parameters& given, const Polytope&) {
                       return std::make_shared<ScaledSquare>(given.number("factor"));
                     }});
  divergences().add({"bounded_square", "3 u^2 / 2", {}, [](const Parameters&, const Polytope&) {
                       return std::make_shared<BoundedSquare>(3);
                     }});
  backends().add({"relay",
                  "calls pav",
                  {Parameter::number("stalls_at", "a slow projection").defaults_to(0)},
                  [](const Parameters& given, const Polytope& c, const Divergence& phi) {
                    return std::make_unique<Relay>(backends().make("pav", c, phi),
                                                   given.number("stalls_at"));
                  }});
  environments().add({"echo", "repeats the last play", {}, [](const Parameters&) {
                        return std::make_shared<Echo>();
                      }});
  environments().add(
      {"taking_turns", "three of four items lose in turn", {}, [](const Parameters&) {
         return std::make_shared<TakingTurns>();
       }});
}
