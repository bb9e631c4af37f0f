#include "run/simulation.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "permulearn/core/detail/aligned.hpp"
#include "run/ledger.hpp"
#include "run/weight_log.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

using Clock = std::chrono::steady_clock;

class Simulation {
public:
  Simulation(const Game& game, const Environment& environment, Learner& learner, std::uint64_t seed,
             std::uint32_t repetition)
      : game_(game),
        learner_(learner),
        environment_random_(seed, repetition, Random::Role::environment),
        learner_random_(seed, repetition, Random::Role::learner),
        episode_(environment.start(game, environment_random_)),
        ledger_(open_ledger(game, environment, *episode_, environment_random_, learner.feedback())),
        has_names_(!environment.item_names().empty()),
        vertex_(game.polytope.items()) {}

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

  std::int64_t round() const { return round_; }

private:
  void play_round(const SimulationHooks& hooks) {
    ++round_;
    // The learner plays before the losses exist, and the environment sees the play only after.
    learner_.play(learner_random_, vertex_);
    const ConstVector mean = learner_.mean();
    const Observation& observation = ledger_->settle(vertex_, mean);
    if (round_ == next_checkpoint_) {  // `observe` may change the mean.
      const ConstVector played = mean.empty() ? ConstVector(vertex_) : mean;
      weights_.assign(played.begin(), played.end());
    }
    if (hooks.on_round) {
      hooks.on_round(ledger_->last_round());
    }
    learner_.observe(observation);
    episode_->react(vertex_);
    if (hooks.on_costs) {
      hooks.on_costs(round_, projection_costs());
    }
  }

  std::span<const ProjectionCost> projection_costs() const {
    const std::vector<ProjectionCost>* costs = learner_.projection_costs();
    return costs != nullptr ? *costs : std::span<const ProjectionCost>();
  }

  void keep_checkpoint() {
    ledger_->keep_checkpoint(record_.curves);
    if (const std::optional<double> bound = learner_.bound(round_); bound && !std::isinf(*bound)) {
      keep_metric(record_.curves, Metric::bound, round_, *bound);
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
    ledger_->close(record_, keeps_details);
    if ((episode_->depends_on_plays() || ledger_->shows_gradients()) &&
        !learner_.bound_covers_reactions()) {
      record_.curves[Metric::bound].clear();
    }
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
    if (const ConstVector means = episode_->means();
        !has_names_ && means.size() == weights_.size()) {
      number_by_rank(means, record_);
    }
    if (keeps_details && ledger_->shows_gradients()) {
      ask_for_next_weights();
    }
  }

  /// A learner need not be able to go past its horizon. It then has no weights for tomorrow.
  void ask_for_next_weights() {
    try {
      learner_.play(learner_random_, vertex_);
      const ConstVector mean = learner_.mean();
      const ConstVector next = mean.empty() ? ConstVector(vertex_) : mean;
      if (game_.polytope.contains(next, 1e-9)) {
        record_.convex.next_weights.assign(next.begin(), next.end());
      }
    } catch (const std::exception&) {
      record_.convex.next_weights.clear();
    }
  }

  const Game& game_;
  Learner& learner_;
  Random environment_random_;
  Random learner_random_;
  std::unique_ptr<Episode> episode_;
  std::unique_ptr<Ledger> ledger_;
  bool has_names_;
  AlignedDoubles vertex_;
  std::vector<double> weights_;  ///< At the last checkpoint.
  std::int64_t round_ = 0;
  std::int64_t next_checkpoint_ = 0;
  RunRecord record_;
};

}  // namespace

RunRecord simulate(const Game& game, const Environment& environment, Learner& learner,
                   std::uint64_t seed, std::size_t repetition, const SimulationHooks& hooks) {
  Simulation simulation(game, environment, learner, seed, static_cast<std::uint32_t>(repetition));
  try {
    return simulation.run(hooks);
  } catch (...) {
    if (hooks.on_failure) {
      hooks.on_failure(simulation.round());
    }
    throw;
  }
}

}  // namespace permulearn::detail
