// FTRL on importance-weighted losses: OSMD, Exp3, Tsallis-INF and the hybrid regulariser.
#include "built_in.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/learners/projecting_learner.hpp"
#include "rates/rates.hpp"
#include "semi_bandit/semi_bandit.hpp"

namespace permulearn::detail {
namespace {

class SemiBanditFtrl final : public ProjectingLearner {
public:
  SemiBanditFtrl(const Parameters& parameters, const Game& game)
      : ProjectingLearner(parameters, game),
        losses_(game.losses),
        estimates_(game.polytope.items()),
        theta_(game.polytope.items()) {
    require_no_negative_weight(game.polytope);
    choose_rate(parameters, game);
  }

  Feedback feedback() const override { return Feedback::semi_bandit; }

  void play(Random& random, Vector vertex) override {
    scale(theta_, -rate_.at(++round_), estimates_);
    project(theta_);
    draw(random, vertex);
  }

  void observe(const Observation& observation) override {
    add_loss_estimate(estimates_, observation, point(), losses_.low);
  }

  std::optional<double> bound(std::int64_t round) const override {
    if (!is_tsallis_inf_) {
      return terms_.bound(rate_, round);
    }
    const double pulls = static_cast<double>(theta_.size()) * static_cast<double>(round);
    return losses_.width() * (4 * std::sqrt(pulls) + 1);
  }

  Value::Object settled_parameters() const override {
    return {{"eta", rate_.eta}, {"schedule", rate_.falls ? "inverse_sqrt" : "constant"}};
  }

private:
  void choose_rate(const Parameters& parameters, const Game& game) {
    const Polytope& polytope = game.polytope;
    const std::string& name = divergence_name(parameters);
    const auto n = static_cast<double>(polytope.items());
    const double top = polytope.weights().front();
    const double m = polytope.weight_sum() / top;
    const double w = loss_scale(game);
    const bool is_zero_one = polytope.distinct_weights() == 2 && top == 1 &&
                             polytope.weights().back() == 0 && losses_.width() > 0;
    const bool is_half_tsallis =
        name == "tsallis" && parameters["divergence"].find("alpha")->number() == 0.5;
    const std::string& schedule = parameters.text("schedule");
    rate_.falls =
        schedule == "auto" ? name == "tsallis" || name == "hybrid" : schedule == "inverse_sqrt";

    double eta = 0;
    if (is_half_tsallis || name == "hybrid") {
      eta = usable_rate(
          2 / (w * std::sqrt(top * (rate_.falls ? 1 : static_cast<double>(game.rounds)))));
    } else {
      // K bounds Σ E[estimate²] / (2φ″): exactly for entropy, else as it stands at the centre.
      const bool is_entropy = name == "entropy";
      terms_ =
          is_entropy
              ? BoundTerms{m * std::max(1.0, std::log(n / m)), n * w * w / 2}
              : BoundTerms{finite_diameter(game, divergence()),
                           n * n / m * w * w / (2 * typical_curvature(polytope, divergence()))};
      terms_.is_proved = is_entropy && is_zero_one && !rate_.falls;
      eta = terms_.best_eta(game.rounds, rate_.falls);
    }
    rate_.eta = parameters.number_or("eta", eta);
    is_tsallis_inf_ = is_half_tsallis && is_zero_one && m == 1 && rate_.falls && rate_.eta == eta;
  }

  LossRange losses_;
  Rate rate_;
  BoundTerms terms_;
  bool is_tsallis_inf_ = false;
  std::int64_t round_ = 0;
  std::vector<double> estimates_;
  std::vector<double> theta_;
};

}  // namespace

LearnerComponent semi_bandit_ftrl_component() {
  return {"semi_bandit_ftrl", "FTRL on importance-weighted losses; semi-bandit",
          ProjectingLearner::parameters(
              {eta_parameter(),
               Parameter::choice("schedule", {"constant", "inverse_sqrt"},
                                 "auto: inverse_sqrt for tsallis and hybrid, else constant")
                   .or_auto()}),
          make_learner<SemiBanditFtrl>};
}

}  // namespace permulearn::detail
