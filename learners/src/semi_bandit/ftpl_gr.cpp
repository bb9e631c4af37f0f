// Follow the perturbed leader with geometric resampling (Neu and Bartók 2013). It picks the m items
// with the highest
//
//     −ηL̂ + fresh standard exponential noise.
//
// It cannot tell an item's probability x of being picked. So it draws the noise again until the
// item is picked once more, at most M times. That count K has a mean of about 1/x, and L̂ᵢ += ℓᵢKᵢ.
#include <algorithm>
#include <numbers>

#include "built_in.hpp"
#include "permulearn/core/detail/lists.hpp"
#include "rates/rates.hpp"

namespace permulearn::detail {
namespace {

class FtplGr final : public Learner {
public:
  FtplGr(const Parameters& parameters, const Game& game)
      : low_(game.losses.low),
        weight_(game.polytope.weights().front()),
        is_tuned_to_horizon_(is_left_open(parameters, "eta") ||
                             is_left_open(parameters, "resamples")),
        scores_(game.polytope.items()),
        noisy_(scores_.size()),
        waits_(scores_.size()),
        picked_(std::ranges::count(game.polytope.weights(), weight_)),
        repicked_(picked_.size()) {
    const Polytope& polytope = game.polytope;
    if (weight_ <= 0 ||
        (picked_.size() < polytope.items() &&
         (polytope.weights()[picked_.size()] != 0 || polytope.weights().back() != 0))) {
      throw InputError(R"(it picks sets of items; use the polytope "simplex" or "top_k")");
    }
    const auto n = static_cast<double>(polytope.items());
    const auto m = static_cast<double>(picked_.size());
    const double size = 2 * n * static_cast<double>(game.rounds);
    const double entropy = std::log(n / m) + 1;
    eta_ = parameters.number_or("eta", std::sqrt(entropy / size) / loss_scale(game));
    most_draws_ = parameters.number_or(
        "resamples", std::ceil(std::sqrt(size / (4 * entropy)) / (std::numbers::e * m)));
  }

  Feedback feedback() const override { return Feedback::semi_bandit; }

  // The counts do not depend on the losses, so they are drawn here, where the generator is at hand.
  void play(Random& random, Vector vertex) override {
    pick(random, picked_);
    std::ranges::fill(vertex, 0);
    for (const std::uint32_t item : picked_) {
      vertex[item] = weight_;
      waits_[item] = most_draws_;
    }
    std::size_t waiting = picked_.size();
    for (std::int64_t draw = 1; static_cast<double>(draw) < most_draws_ && waiting > 0; ++draw) {
      pick(random, repicked_);
      for (const std::uint32_t item : repicked_) {
        if (vertex[item] != 0 && waits_[item] == most_draws_) {
          waits_[item] = static_cast<double>(draw);
          --waiting;
        }
      }
    }
  }

  void observe(const Observation& observation) override {
    for (const std::uint32_t item : picked_) {
      scores_[item] -= eta_ * (observation.losses()[item] - low_) * waits_[item];
    }
  }

  Value::Object settled_parameters() const override {
    return {{"eta", eta_}, {"resamples", static_cast<std::int64_t>(most_draws_)}};
  }

  bool needs_horizon() const override { return is_tuned_to_horizon_; }
  bool keep_state(StateKeeper& state) override {
    state.keep("scores", scores_);
    state.keep("waits", waits_);
    state.keep("picked", picked_);
    return true;
  }

private:
  void pick(Random& random, std::span<std::uint32_t> items) {
    for (std::size_t i = 0; i < scores_.size(); ++i) {
      noisy_[i] = scores_[i] - std::log(random.uniform());
    }
    list_highest(noisy_, items);
  }

  double low_;
  double weight_;
  bool is_tuned_to_horizon_;
  double eta_ = 1;
  double most_draws_ = 1;
  std::vector<double> scores_;
  std::vector<double> noisy_;
  std::vector<double> waits_;
  std::vector<std::uint32_t> picked_;
  std::vector<std::uint32_t> repicked_;
};

}  // namespace

LearnerComponent ftpl_gr_component() {
  return {
      "ftpl_gr",
      "the perturbed leader with geometric resampling, for sets of items; semi-bandit",
      {eta_parameter(), Parameter::integer("resamples", "the most draws that an estimate counts")
                            .at_least(1)
                            .at_most(1e9)
                            .or_auto()},
      make_learner<FtplGr>};
}

}  // namespace permulearn::detail
