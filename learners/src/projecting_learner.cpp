#include "permulearn/learners/projecting_learner.hpp"

#include "built_in.hpp"
#include "moving_learner.hpp"

namespace permulearn {
namespace {

std::shared_ptr<const Divergence> make_divergence(const Spec& named, const Polytope& polytope) {
  try {
    return divergences().make(named, polytope);
  } catch (const InputError& error) {
    throw error.within("divergence");
  }
}

}  // namespace

std::vector<Parameter> ProjectingLearner::parameters(std::vector<Parameter> own,
                                                     const Spec& default_divergence) {
  own.push_back(Parameter::component("divergence", divergences(), "the regulariser")
                    .defaults_to(default_divergence));
  own.push_back(Parameter::component("backend", backends(), "the projection that drives the run")
                    .defaults_to("auto"));
  own.push_back(Parameter::component("compare_backends", backends(),
                                     "further projections, timed on the same points")
                    .list()
                    .defaults_to(Value::List()));
  return own;
}

std::vector<Parameter> detail::parameters_with_fixed_divergence(std::vector<Parameter> own) {
  std::vector<Parameter> all = ProjectingLearner::parameters(std::move(own));
  std::erase_if(all, [](const Parameter& declared) { return declared.name == "divergence"; });
  return all;
}

ProjectingLearner::ProjectingLearner(const Parameters& parameters, const Game& game)
    : ProjectingLearner(parameters, game, parameters["divergence"]) {}

ProjectingLearner::ProjectingLearner(const Parameters& parameters, const Game& game,
                                     const Spec& divergence)
    : divergence_(make_divergence(divergence, game.polytope)),
      work_(new Work{{game.polytope, divergence_, parameters["backend"],
                      parameters["compare_backends"].list()},
                     detail::AlignedDoubles(game.polytope.items(), game.polytope.mean_weight())}),
      sampler_(game.polytope),
      point_(work_->point) {}

ProjectingLearner::~ProjectingLearner() = default;

const std::vector<detail::ProjectionCost>* ProjectingLearner::projection_costs() const {
  return &work_->projector.costs();
}

void ProjectingLearner::project(ConstVector theta, Vector mirror) {
  work_->projector.project(theta, point_, mirror);
}

void ProjectingLearner::keep_projection(StateKeeper& state) {
  state.keep("projection.point", point_);
  work_->projector.keep_state(state);
  sampler_.keep_state(state, "projection.sampler");
}

Order ProjectingLearner::order() { return work_->projector.order(point_); }

void ProjectingLearner::draw(Random& random, Vector vertex) {
  sampler_.draw(point_, random, vertex, sampler_.needs_order() ? order() : Order());
}

}  // namespace permulearn
