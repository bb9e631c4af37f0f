#include "run/simulation.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "run/weight_log.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

using Clock = std::chrono::steady_clock;

Random stream_of(const Repetition& repetition, Random::Role role) {
  return Random(repetition.seed, static_cast<std::uint32_t>(repetition.number), role);
}

class Run {
public:
  /// `shared` may be null.
  Run(const Repetition& repetition, Entrant& entrant, SharedRounds* shared, std::size_t checkpoints)
      : entrant_(entrant),
        learner_(entrant.learner),
        stepper_(learner_, repetition.game.polytope, stream_of(repetition, Random::Role::learner)),
        environment_random_(stream_of(repetition, Random::Role::environment)),
        ledger_(shared != nullptr ? shared->open(learner_.feedback())
                                  : repetition.kind.open(repetition.game, environment_random_,
                                                         learner_.feedback())),
        has_names_(!repetition.kind.environment().item_names().empty()),
        checkpoints_(checkpoints) {
    if (hooks_.on_costs && !projection_costs().empty()) {
      projection_costs().front().is_watched = true;
    }
    for (std::vector<double>& curve : record_.curves) {
      curve.reserve(checkpoints);
    }
  }

  /// Plays up to the round `last`. A run is charged all the time that was spent on `making` its
  /// rounds, so that its times do not depend on who shares them. `now` is the clock's last reading.
  void play(std::int64_t last, std::int64_t checkpoint, Clock::duration making,
            Clock::time_point& now) {
    next_checkpoint_ = checkpoint;
    while (round_ < last) {
      const std::int64_t rounds = plays_blocks_ ? last - round_ : std::min(batch_, last - round_);
      Clock::duration share = making * rounds / (last - round_);
      making -= share;
      if (plays_blocks_) {
        const auto [spared, is_last] = ledger_->play_block(
            stepper_, hooks_.on_round || hooks_.on_costs ? 0 : checkpoint, show_);
        share += spared;
        plays_blocks_ = !is_last;
      } else {
        for (std::int64_t i = 0; i < rounds; ++i) {
          play_round();
        }
      }
      round_ += rounds;
      const Clock::time_point start = std::exchange(now, Clock::now());
      const Clock::duration took = now - start + share;
      in_rounds_ += took;
      record_.round_timings.add(std::chrono::nanoseconds(took).count() / rounds, rounds);
      // Batches grow until they take milliseconds, so that the clock is read seldom.
      batch_ = took < std::chrono::milliseconds(4) ? std::max(batch_, 2 * rounds) : rounds;
      if (hooks_.on_progress) {
        hooks_.on_progress(rounds);
      }
    }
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
      backend.calls.reserve(checkpoints_);
      backend.total_ns.reserve(checkpoints_);
      backend.quartiles_ns.reserve(3 * checkpoints_);
      backend.calls.push_back(timings.count);
      backend.total_ns.push_back(timings.total_ns);
      for (const double ns : timings.catch_up(backend.cost.timings)) {
        backend.quartiles_ns.push_back(static_cast<float>(ns));
      }
    }
    if (hooks_.keeps_weights) {
      keep_heaviest(weights_, KeptWeights::most_at_checkpoint, record_.weights);
    }
  }

  void finish() {
    record_.round_ns =
        std::chrono::duration<double, std::nano>(in_rounds_).count() / static_cast<double>(round_);
    for (std::vector<double>& curve : record_.curves) {
      if (curve.size() != checkpoints_) {
        curve.clear();
      }
    }
    for (std::size_t i = 0; i < record_.backends.size(); ++i) {
      record_.backends[i].cost = projection_costs()[i];
    }
    if (hooks_.keeps_details) {
      record_.settled_parameters = to_json(learner_.settled_parameters());
    }
    keep_heaviest(weights_, KeptWeights::most_final, record_.final_weights);
    if (const ConstVector means = ledger_->mean_losses();
        !has_names_ && means.size() == weights_.size()) {
      number_by_rank(means, record_);
    }
    ledger_->close(stepper_, record_, hooks_.keeps_details);
    entrant_.record = std::move(record_);
  }

  /// The round under way.
  std::int64_t round() { return stepper_.round().round(); }
  Clock::duration in_rounds() const { return in_rounds_; }

private:
  void play_round() {
    // The learner plays before it can know the losses, and the environment sees the play only
    // after.
    const RoundContext* context = ledger_->begin_round();
    stepper_.begin(context);
    Round& round = stepper_.play();
    ledger_->settle(round);
    // `observe` may change the mean. Items that come with a context last for one round.
    show_play(round, context == nullptr);
    stepper_.deliver(round);
    show_costs(round);
  }

  void show_play(const Round& round, bool keeps_weights) {
    if (round.round() == next_checkpoint_ && keeps_weights) {
      weights_.assign(round.weights().begin(), round.weights().end());
    }
    if (hooks_.on_round) {
      hooks_.on_round(ledger_->view(round));
    }
  }

  void show_costs(const Round& round) const {
    if (hooks_.on_costs) {
      hooks_.on_costs(round.round(), projection_costs());
    }
  }

  std::span<const ProjectionCost> projection_costs() const {
    const std::vector<ProjectionCost>* costs = learner_.projection_costs();
    return costs != nullptr ? *costs : std::span<const ProjectionCost>();
  }

  Entrant& entrant_;
  const SimulationHooks& hooks_ = entrant_.hooks;
  Learner& learner_;
  Stepper stepper_;
  Random environment_random_;  ///< Unless the rounds are shared.
  std::unique_ptr<Ledger> ledger_;
  bool plays_blocks_ = ledger_->plays_blocks(stepper_);
  std::function<void()> show_ = [this] {
    show_play(stepper_.round(), true);
    show_costs(stepper_.round());
  };
  bool has_names_;
  std::size_t checkpoints_;
  std::vector<double> weights_;  ///< At the last checkpoint.
  std::int64_t round_ = 0;
  std::int64_t next_checkpoint_ = 0;
  std::int64_t batch_ = 1;
  Clock::duration in_rounds_{};
  RunRecord record_;
};

/// The runs of one repetition, which take each block of rounds in turn.
class Cohort {
public:
  Cohort(const Repetition& repetition, std::span<Entrant> entrants)
      : repetition_(repetition),
        entrants_(entrants),
        marks_(checkpoints(repetition.game.rounds)),
        random_(stream_of(repetition, Random::Role::environment)),
        runs_(entrants.size()) {}

  void play(const std::atomic<bool>& is_cancelled) {
    start();
    std::int64_t round = 0;
    for (const std::int64_t checkpoint : marks_) {
      Clock::time_point now = Clock::now();
      while (round < checkpoint &&
             std::ranges::any_of(runs_, std::identity(), &std::unique_ptr<Run>::get)) {
        try {
          round = shared_ ? round + shared_->make(checkpoint - round, is_cancelled) : checkpoint;
        } catch (...) {
          for_each_run([](Run&) { throw; }, round + 1);
        }
        const Clock::time_point before = std::exchange(now, Clock::now());
        const Clock::duration making = now - before;
        for_each_run([&](Run& run) { run.play(round, checkpoint, making, now); });
        if (now >= next_review_) {
          put_off_the_late(round);
        }
      }
      for_each_run([](Run& run) { run.keep_checkpoint(); });
    }
    for_each_run([](Run& run) { run.finish(); });
  }

private:
  void start() {
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      try {
        if (repetition_.shares_rounds && !shared_) {
          random_ = stream_of(repetition_, Random::Role::environment);
          shared_ = repetition_.kind.share(repetition_.game, random_);
        }
        runs_[i] = std::make_unique<Run>(repetition_, entrants_[i], shared_.get(), marks_.size());
      } catch (...) {
        entrants_[i].hooks.on_failure(0);
      }
    }
  }

  /// A run that throws is ended, in `round` if that is given.
  template <class Step>
  void for_each_run(const Step& step, std::optional<std::int64_t> round = {}) {
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      try {
        if (runs_[i]) {
          step(*runs_[i]);
        }
      } catch (...) {
        entrants_[i].hooks.on_failure(round.value_or(runs_[i]->round()));
        runs_[i].reset();
      }
    }
  }

  /// Keeps the first run, and as many more as promise to end in time.
  void put_off_the_late(std::int64_t round) {
    const double growth = static_cast<double>(repetition_.game.rounds) /
                          static_cast<double>(std::max<std::int64_t>(round, 1));
    std::chrono::duration<double> wait{};
    for (std::unique_ptr<Run>& run : runs_) {
      const bool is_first = wait.count() == 0;
      wait += growth * (run ? run->in_rounds() : Clock::duration());
      if (!is_first && wait > repetition_.longest_wait) {
        run.reset();
      }
    }
    next_review_ = Clock::time_point::max();
  }

  const Repetition& repetition_;
  std::span<Entrant> entrants_;
  std::vector<std::int64_t> marks_;
  Random random_;
  std::unique_ptr<SharedRounds> shared_;
  std::vector<std::unique_ptr<Run>> runs_;  ///< Null once a run has failed or been put off.
  /// A run that is put off starts again, so this is early enough to waste little.
  Clock::time_point next_review_ =
      Clock::now() + std::chrono::duration_cast<Clock::duration>(repetition_.longest_wait / 40);
};

}  // namespace

void simulate(const Repetition& repetition, std::span<Entrant> entrants,
              const std::atomic<bool>& is_cancelled) {
  Cohort(repetition, entrants).play(is_cancelled);
}

RunRecord simulate(const Game& game, const GameKind& kind, Learner& learner, std::uint64_t seed,
                   std::size_t repetition, const SimulationHooks& hooks) {
  Entrant entrant{learner, hooks};
  entrant.hooks.on_failure = [&](std::int64_t round) {
    if (hooks.on_failure) {
      hooks.on_failure(round);
    }
    throw;
  };
  simulate({game, kind, seed, repetition}, {&entrant, 1});
  return std::move(entrant.record).value_or(RunRecord());
}

}  // namespace permulearn::detail
