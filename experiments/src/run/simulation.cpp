#include "run/simulation.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>

#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "permulearn/core/detail/text.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

using Clock = std::chrono::steady_clock;

class Simulation {
public:
  Simulation(const Game& game, const Environment& environment, Learner& learner, std::uint64_t seed,
             std::uint32_t repetition)
      : game_(game),
        environment_(environment),
        learner_(learner),
        n_(game.polytope.items()),
        squared_length_(dot(game.polytope.weights(), game.polytope.weights())),
        has_segments_(environment.has_segments()),
        environment_random_(seed, repetition, Random::Role::environment),
        learner_random_(seed, repetition, Random::Role::learner),
        episode_(environment.start(game, environment_random_)),
        observation_(learner.feedback(), n_),
        losses_(n_),
        vertex_(n_),
        totals_(n_),
        mean_totals_(n_),
        segment_totals_(has_segments_ ? n_ : 0) {}

  RunRecord run(const SimulationHooks& hooks) {
    Clock::duration in_rounds{};
    // Batches grow until they take milliseconds, so that the clock is read seldom.
    std::int64_t batch = 1;
    const std::vector<std::int64_t> marks = checkpoints(game_.rounds);
    for (std::vector<double>& curve : record_.curves) {
      curve.reserve(marks.size());
    }
    for (const std::int64_t checkpoint : marks) {
      while (round_ < checkpoint) {
        const std::int64_t rounds = std::min(batch, checkpoint - round_);
        const Clock::time_point start = Clock::now();
        for (std::int64_t i = 0; i < rounds; ++i) {
          play_round(hooks);
        }
        const Clock::duration took = Clock::now() - start;
        in_rounds += took;
        batch = took < std::chrono::milliseconds(4) ? std::max(batch, 2 * rounds) : rounds;
        if (hooks.on_progress) {
          hooks.on_progress(rounds);
        }
      }
      keep_checkpoint();
    }
    record_.round_ns =
        std::chrono::duration<double, std::nano>(in_rounds).count() / static_cast<double>(round_);
    finish(hooks.keeps_details);
    return std::move(record_);
  }

private:
  [[noreturn]] void break_rule(const std::string& how) const {
    throw std::runtime_error("in round " + std::to_string(round_) + ", " + how);
  }

  [[noreturn]] void refuse_play() const {
    break_rule("the learner played " + Value(vertex_).to_string() +
               ", which is no vertex; a play must be a permutation of the weights");
  }

  /// Whether `values` are given. They must be in every round, or count as never given.
  bool is_given(ConstVector values, bool& has_been, const char* what) const {
    if (!values.empty() && values.size() != n_) {
      break_rule(what + (" has " + std::to_string(values.size())) + " entries for " +
                 std::to_string(n_) + " items");
    }
    return has_been = has_been && !values.empty();
  }

  void play_round(const SimulationHooks& hooks) {
    ++round_;
    // The learner plays before the losses exist, and the environment sees the play only after.
    learner_.play(learner_random_, vertex_);
    episode_->next(environment_random_, losses_);
    if (const std::size_t item = first_outside(losses_, game_.losses.low, game_.losses.high);
        item < n_) {
      break_rule("the loss of item " + std::to_string(item + 1) + " is " +
                 format_number(losses_[item]) + ", outside the environment's declared range [" +
                 format_number(game_.losses.low) + ", " + format_number(game_.losses.high) + "]");
    }
    // All vertices are equally long, and every other point of the polytope is shorter. The full
    // test needs a sort, and waits for a checkpoint.
    if (!(std::abs(dot(vertex_, vertex_) - squared_length_) <= 1e-9 * squared_length_)) {
      refuse_play();
    }
    observation_.reveal(vertex_, losses_);
    loss_ += observation_.paid();
    add_scaled(totals_, 1, losses_);
    const ConstVector mean = learner_.mean();
    if (is_given(mean, has_mean_, "the learner's mean")) {
      expected_loss_ += dot(mean, losses_);
    }
    if (const ConstVector means = episode_->means(); is_given(means, has_means_, "the mean loss")) {
      pseudo_loss_ += dot(vertex_, means);
      add_scaled(mean_totals_, 1, means);
    }
    if (has_segments_) {
      if (episode_->starts_segment()) {
        best_in_past_segments_ += game_.polytope.best_loss(segment_totals_);
        std::fill(segment_totals_.begin(), segment_totals_.end(), 0);
      }
      add_scaled(segment_totals_, 1, losses_);
    }
    if (hooks.on_round) {
      hooks.on_round({round_, vertex_, mean, losses_, observation_.paid()});
    }
    learner_.observe(observation_);
    episode_->react(vertex_);
  }

  std::span<const ProjectionCost> projection_costs() const {
    const std::vector<ProjectionCost>* costs = learner_.projection_costs();
    return costs != nullptr ? *costs : std::span<const ProjectionCost>();
  }

  void keep_checkpoint() {
    const Polytope& polytope = game_.polytope;
    if (!polytope.is_vertex(vertex_)) {
      refuse_play();
    }
    const auto keep = [&](std::size_t metric, double value) {
      if (!std::isfinite(value)) {
        break_rule(metrics[metric].name + (" has become " + format_number(value)));
      }
      record_.curves[metric].push_back(value);
    };
    record_.best_fixed_loss = polytope.best_loss(totals_);
    keep(Metric::regret, loss_.value() - record_.best_fixed_loss);
    if (has_mean_) {
      keep(Metric::expected_regret, expected_loss_.value() - record_.best_fixed_loss);
    }
    if (has_means_) {
      keep(Metric::pseudo_regret, pseudo_loss_.value() - polytope.best_loss(mean_totals_));
    }
    if (has_segments_) {
      keep(Metric::segment_regret,
           loss_.value() - best_in_past_segments_ - polytope.best_loss(segment_totals_));
    }
    if (const std::optional<double> bound = learner_.bound(round_); bound && !std::isinf(*bound)) {
      keep(Metric::bound, *bound);
    }
    const std::span<const ProjectionCost> costs = projection_costs();
    record_.backends.resize(costs.size());
    for (std::size_t i = 0; i < costs.size(); ++i) {
      record_.backends[i].calls.push_back(costs[i].timings.count);
      record_.backends[i].total_ns.push_back(costs[i].timings.total_ns);
    }
  }

  void finish(bool keeps_details) {
    record_.loss = loss_.value();
    record_.expected_loss = expected_loss_.value();
    for (std::vector<double>& curve : record_.curves) {
      if (curve.size() != record_.curves[Metric::regret].size()) {
        curve.clear();
      }
    }
    for (std::size_t i = 0; i < record_.backends.size(); ++i) {
      record_.backends[i].cost = projection_costs()[i];
    }
    if (keeps_details) {
      record_.settled_parameters = to_json(learner_.settled_parameters());
    }
    if (keeps_details && !environment_.item_names().empty()) {
      std::vector<std::uint64_t>& items = record_.best_ranking;
      items.resize(n_);
      std::iota(items.begin(), items.end(), 0);
      std::stable_sort(items.begin(), items.end(),
                       [&](auto a, auto b) { return totals_[a] < totals_[b]; });
    }
  }

  const Game& game_;
  const Environment& environment_;
  Learner& learner_;
  std::size_t n_;
  double squared_length_;
  bool has_segments_;
  Random environment_random_;
  Random learner_random_;
  std::unique_ptr<Episode> episode_;
  Observation observation_;
  std::vector<double> losses_;
  std::vector<double> vertex_;
  std::vector<double> totals_;
  std::vector<double> mean_totals_;
  std::vector<double> segment_totals_;
  std::int64_t round_ = 0;
  bool has_mean_ = true;
  bool has_means_ = true;
  CompensatedSum loss_;
  CompensatedSum expected_loss_;
  CompensatedSum pseudo_loss_;
  double best_in_past_segments_ = 0;
  RunRecord record_;
};

}  // namespace

RunRecord simulate(const Game& game, const Environment& environment, Learner& learner,
                   std::uint64_t seed, std::size_t repetition, const SimulationHooks& hooks) {
  return Simulation(game, environment, learner, seed, static_cast<std::uint32_t>(repetition))
      .run(hooks);
}

}  // namespace permulearn::detail
