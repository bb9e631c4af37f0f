// A learner and environments that each break one rule, on request.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>

#include "permulearn/experiments/plugin.hpp"

using namespace permulearn;

namespace {

thread_local std::vector<double> shared_totals;

/// Follows the leader, but for its fault.
class Faulty : public Learner {
public:
  Faulty(const Parameters& parameters, const Game& game)
      : fault_(parameters.text("fault")),
        polytope_(game.polytope),
        totals_(polytope_.items()),
        centre_(polytope_.items(), polytope_.mean_weight()) {
    shared_totals.assign(fault_ == "shared_state" ? totals_.size() : 0, 0);
  }

  void play(Random& random, Vector vertex) override {
    static std::atomic<std::uint64_t> calls = 0;
    polytope_.best_vertex(totals(), vertex);
    if (fault_ == "no_vertex" && round_ == 6) {
      std::copy(centre_.begin(), centre_.end(), vertex.begin());
    } else if (fault_ == "own_chance" && round_ == 2) {
      Random(++calls).shuffle(vertex);
    } else if (fault_ == "throws" && round_ == 4 && random.bernoulli(0.5) &&
               std::getenv("MENDED") == nullptr) {
      throw std::runtime_error("a fault on purpose");
    }
    ++round_;
  }
  void observe(const Observation& observation) override {
    for (std::size_t i = 0; i < totals_.size() && fault_ != "never_learns"; ++i) {
      totals()[i] += observation.losses()[i];
    }
  }
  ConstVector mean() const override { return fault_ == "wrong_mean" ? centre_ : ConstVector(); }
  std::optional<double> bound(std::int64_t round) const override {
    return fault_ == "wrong_bound" ? std::optional(std::sqrt(round)) : std::nullopt;
  }

private:
  std::vector<double>& totals() { return fault_ == "shared_state" ? shared_totals : totals_; }

  std::string fault_;
  Polytope polytope_;
  std::vector<double> totals_;
  std::vector<double> centre_;
  int round_ = 0;
};

struct Spoiled : Environment {
  struct Run : Episode {
    explicit Run(double value) : loss(value) {}
    void next(Random& /*random*/, Vector losses) override { losses[1] = ++round == 7 ? loss : 0; }
    double loss;
    int round = 0;
  };

  explicit Spoiled(const Parameters& parameters)
      : loss(parameters.number_or("loss", std::nan(""))) {}
  std::size_t items() const override { return 3; }
  std::unique_ptr<Episode> start(const Game& /*game*/, Random& /*random*/) const override {
    return std::make_unique<Run>(loss);
  }
  double loss;
};

/// Coins that come up 1 in 30 of 100 rounds, but for their fault.
struct Crooked : Environment {
  struct Run : Episode {
    explicit Run(const std::string& fault)
        : ignores_seed(fault == "own_chance"), stated(3, fault == "wrong_means" ? 0.35 : 0.3) {}
    void next(Random& random, Vector losses) override {
      thread_local Random own(0);
      (ignores_seed ? own : random).bernoulli(std::vector(3, 0.3), losses);
    }
    ConstVector means() const override { return stated; }
    bool ignores_seed;
    std::vector<double> stated;
  };

  explicit Crooked(const Parameters& parameters) : fault(parameters.text("fault")) {}
  std::size_t items() const override { return 3; }
  std::unique_ptr<Episode> start(const Game& /*game*/, Random& /*random*/) const override {
    return std::make_unique<Run>(fault);
  }
  std::string fault;
};

}  // namespace

PERMULEARN_PLUGIN() {
  learners().add(
      {"faulty", "breaks a law", {Parameter::text("fault", "which")}, make_learner<Faulty>});
  environments().add(
      {"crooked", "breaks a law", {Parameter::text("fault", "which")}, make_environment<Crooked>});
  environments().add({"spoiled",
                      "gives a bad loss in round 7",
                      {Parameter::number("loss", "by default NaN").optional()},
                      make_environment<Spoiled>});
}
