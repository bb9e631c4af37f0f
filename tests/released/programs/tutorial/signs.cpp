#include <permulearn/core/eigen.hpp>
#include <permulearn/experiments/plugin.hpp>

using namespace permulearn;

struct Signs : ProjectingLearner {
  Signs(const Parameters& parameters, const Game& game)
      : ProjectingLearner(parameters, game),
        eta(parameters.number("eta")),
        scores(Eigen::VectorXd::Zero(game.polytope.items())) {}

  void play(Random& random, Vector vertex) override {
    project(as_span(scores));
    draw(random, vertex);
  }
  void observe(const Observation& observation) override {
    const auto losses = as_eigen(observation.losses());
    scores.array() -= eta * (losses.array() - losses.mean()).sign();
  }

  double eta;
  Eigen::VectorXd scores;
};

PERMULEARN_PLUGIN() {
  const Parameter eta = Parameter::number("eta", "the step").above(0).defaults_to(0.02);
  learners().add({"signs", "moves by the sign of each loss", ProjectingLearner::parameters({eta}),
                  make_learner<Signs>});
}
