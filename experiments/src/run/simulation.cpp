#include "run/simulation.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "run/weight_log.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

using Clock = std::chrono::steady_clock;

class Simulation {
public:
  Simulation(const Game& game, const GameKind& kind, Stepper& stepper, const Random& random)
      : game_(game),
        stepper_(stepper),
        learner_(stepper.learner()),
        environment_random_(random),
        ledger_(kind.open(game, environment_random_, learner_.feedback())),
        has_names_(!kind.environment().item_names().empty()) {}

  RunRecord run(const SimulationHooks& hooks) {
    if (hooks.on_costs && !projection_costs().empty()) {
      projection_costs().front().is_watched = true;
    }
    Clock::duration in_rounds{};
    // Batches grow until they take milliseconds, so that the clock is read seldom.
    std::int64_t batch = 1;
    const std::vector<std::int64_t> marks = checkpoints(game_.rounds);
    for (std::vector<double>& curve : record_.curves) {
      curve.reserve(marks.size());
    }
    for (const std::int64_t checkpoint : marks) {
      next_checkpoint_ = checkpoint;
      while (round_ < checkpoint) {
        const std::int64_t rounds = std::min(batch, checkpoint - round_);
        const Clock::time_point start = Clock::now();
        for (std::int64_t i = 0; i < rounds; ++i) {
          play_round(hooks);
        }
        const Clock::duration took = Clock::now() - start;
        in_rounds += took;
        record_.round_timings.add(std::chrono::nanoseconds(took).count() / rounds, rounds);
        batch = took < std::chrono::milliseconds(4) ? std::max(batch, 2 * rounds) : rounds;
        if (hooks.on_progress) {
          hooks.on_progress(rounds);
        }
      }
      keep_checkpoint();
      if (hooks.keeps_weights) {
        keep_heaviest(weights_, KeptWeights::most_at_checkpoint, record_.weights);
      }
    }
    record_.round_ns =
        std::chrono::duration<double, std::nano>(in_rounds).count() / static_cast<double>(round_);
    finish(marks.size(), hooks.keeps_details);
    return std::move(record_);
  }

private:
  void play_round(const SimulationHooks& hooks) {
    ++round_;
    // The learner plays before the losses exist, and the environment sees the play only after.
    const RoundContext* context = ledger_->begin_round();
    stepper_.begin(context);
    Round& round = stepper_.play();
    ledger_->settle(round);
    // `observe` may change the mean. Items that come with a context last for one round.
    if (round_ == next_checkpoint_ && context == nullptr) {
      weights_.assign(round.weights().begin(), round.weights().end());
    }
    if (hooks.on_round) {
      hooks.on_round(ledger_->view(round));
    }
    stepper_.deliver(round);
    if (hooks.on_costs) {
      hooks.on_costs(round_, projection_costs());
    }
  }

  std::span<const ProjectionCost> projection_costs() const {
    const std::vector<ProjectionCost>* costs = learner_.projection_costs();
    return costs != nullptr ? *costs : std::span<const ProjectionCost>();
  }

  void keep_checkpoint() {
    ledger_->keep_checkpoint(stepper_, record_.curves);
    if (const std::optional<double> bound = learner_.bound(round_); bound && !std::isinf(*bound)) {
      keep_metric(record_.curves, Metric::bound, *bound);
    }
    const std::span<const ProjectionCost> costs = projection_costs();
    record_.backends.resize(costs.size());
    for (std::size_t i = 0; i < costs.size(); ++i) {
      BackendRecord& backend = record_.backends[i];
      const Timings& timings = costs[i].timings;
      backend.calls.push_back(timings.count);
      backend.total_ns.push_back(timings.total_ns);
      for (const double ns : timings.quartiles_since(backend.cost.timings)) {
        backend.quartiles_ns.push_back(static_cast<float>(ns));
      }
      backend.cost.timings = timings;
    }
  }

  void finish(std::size_t checkpoints, bool keeps_details) {
    for (std::vector<double>& curve : record_.curves) {
      if (curve.size() != checkpoints) {
        curve.clear();
      }
    }
    for (std::size_t i = 0; i < record_.backends.size(); ++i) {
      record_.backends[i].cost = projection_costs()[i];
    }
    if (keeps_details) {
      record_.settled_parameters = to_json(learner_.settled_parameters());
    }
    keep_heaviest(weights_, KeptWeights::most_final, record_.final_weights);
    if (const ConstVector means = ledger_->mean_losses();
        !has_names_ && means.size() == weights_.size()) {
      number_by_rank(means, record_);
    }
    ledger_->close(stepper_, record_, keeps_details);
  }

  const Game& game_;
  Stepper& stepper_;
  Learner& learner_;
  Random environment_random_;
  std::unique_ptr<Ledger> ledger_;
  bool has_names_;
  std::vector<double> weights_;  ///< At the last checkpoint.
  std::int64_t round_ = 0;
  std::int64_t next_checkpoint_ = 0;
  RunRecord record_;
};

}  // namespace

RunRecord simulate(const Game& game, const GameKind& kind, Learner& learner, std::uint64_t seed,
                   std::size_t repetition, const SimulationHooks& hooks) {
  const auto stream = [&](Random::Role role) {
    return Random(seed, static_cast<std::uint32_t>(repetition), role);
  };
  Stepper stepper(learner, game.polytope, stream(Random::Role::learner));
  try {
    return Simulation(game, kind, stepper, stream(Random::Role::environment)).run(hooks);
  } catch (...) {
    if (hooks.on_failure) {
      hooks.on_failure(stepper.round().round());
    }
    throw;
  }
}

}  // namespace permulearn::detail
