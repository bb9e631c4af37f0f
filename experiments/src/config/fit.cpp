#include "config/fit.hpp"

#include <cmath>
#include <limits>

#include "config/config.hpp"
#include "permulearn/core/click_model.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/environments/detail/convex_game.hpp"
#include "permulearn/learners/learners.hpp"

namespace permulearn::detail {
namespace {

/// How far from 1 the weights of a mix may sum, as they are.
constexpr double mix_rounding = 1e-9;

void fit_to_clicks(Learner& learner, const std::string& type, const ClickModel& model) {
  if (learner.feedback() != Feedback::clicks) {
    throw InputError(quote(type) +
                     " learns from losses, but a click model shows only clicks; choose a click "
                     R"(learner, such as "top_rank" or "grab")");
  }
  if (!learner.needs_examination()) {
    return;
  }
  if (model.examination().empty()) {
    throw InputError(quote(type) +
                     " needs each slot's examination probability, which this click model does not "
                     R"(have; use the environment "position_based", or a learner such as )"
                     R"("top_rank" or "cascade_kl_ucb")");
  }
  learner.set_examination(model.examination());
}

}  // namespace

Polytope scaled_to_mix(const Polytope& polytope, const Environment& environment) {
  const double miss = std::abs(polytope.weight_sum() - 1);
  // The roundings of a sum's n terms add up as a random walk does.
  const double most = (1 + std::sqrt(polytope.items())) * std::numeric_limits<float>::epsilon();
  if (dynamic_cast<const ConvexGame*>(&environment) == nullptr || miss <= mix_rounding ||
      miss > most) {
    return polytope;
  }
  std::vector<double> weights(polytope.weights().begin(), polytope.weights().end());
  for (double& weight : weights) {
    weight /= polytope.weight_sum();
  }
  return Polytope(std::move(weights));
}

void require_fitting_polytope(const Spec& named, const Polytope& polytope,
                              const Environment& environment) {
  if (dynamic_cast<const ClickModel*>(&environment) != nullptr &&
      type_of(named) != "top_k_ranking") {
    throw InputError(quote(type_of(named)) +
                     " does not go with a click model, whose users see a list; give "
                     R"({"type": "top_k_ranking", "k": SLOTS})");
  }
  const double least = polytope.weights().back();
  const auto* convex = dynamic_cast<const ConvexGame*>(&environment);
  if (convex != nullptr && (least < 0 || std::abs(polytope.weight_sum() - 1) > mix_rounding)) {
    throw InputError("the weights of " + quote(type_of(named)) +
                     (least < 0 ? " go down to " + format_number(least)
                                : " sum to " + format_number(polytope.weight_sum())) +
                     ", but those of a mix are at least 0 and sum to 1; use "
                     R"("simplex", "capped_simplex", or "weights" of that kind)");
  }
  if (convex != nullptr && convex->table().allows_absence &&
      polytope.weights().front() < 1 - 1e-9) {
    throw InputError(
        quote(type_of(named)) + " caps a weight at " + format_number(polytope.weights().front()) +
        R"(, but under "missing": "absent" the weights of the items present are scaled up, which can break a cap; use "simplex", or set "missing" to "skip_row")");
  }
}

std::unique_ptr<Learner> make_fitting_learner(const Parameters& parameters, const Game& game,
                                              const Environment& environment) {
  std::unique_ptr<Learner> learner = learners().make(parameters, game);
  const std::string& type = parameters.type();
  if (type == "uniform") {  // It uses no feedback.
    return learner;
  }
  if (const auto* model = dynamic_cast<const ClickModel*>(&environment)) {
    fit_to_clicks(*learner, type, *model);
  } else if (dynamic_cast<const ConvexGame*>(&environment) != nullptr &&
             learner->feedback() != Feedback::full) {
    throw InputError(
        quote(type) +
        " learns from partial feedback, but a mix learns from its whole gradient; choose a "
        R"(full-information learner, such as "ml_poly", "boa", "eg" or "ftrl")");
  } else if (learner->feedback() == Feedback::clicks) {
    throw InputError(quote(type) +
                     " learns from clicks, but this environment gives losses; use a click model, "
                     R"(such as "position_based" or "cascade", or choose another learner)");
  }
  return learner;
}

}  // namespace permulearn::detail
