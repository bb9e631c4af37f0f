// FTRL that forgets: θ ← memory · θ − ηℓ, so that it can follow a ranking that changes.
#include <permulearn/experiments/plugin.hpp>
#include <vector>

using namespace permulearn;

class Forgetful : public ProjectingLearner {
public:
  Forgetful(const Parameters& parameters, const Game& game)
      : ProjectingLearner(parameters, game),
        eta_(parameters.number("eta")),
        memory_(parameters.number("memory")),
        theta_(game.polytope.items()) {}

  void play(Random& random, Vector vertex) override {
    project(theta_);
    draw(random, vertex);
  }

  void observe(const Observation& observation) override {
    const ConstVector losses = observation.losses();
    for (std::size_t i = 0; i < theta_.size(); ++i) {
      theta_[i] = memory_ * theta_[i] - eta_ * losses[i];
    }
  }

private:
  double eta_;
  double memory_;
  std::vector<double> theta_;
};

PERMULEARN_PLUGIN() {
  const Parameter eta = Parameter::number("eta", "the learning rate").above(0).defaults_to(0.05);
  const Parameter memory = Parameter::number("memory", "the share of the past that a round keeps")
                               .at_least(0)
                               .at_most(1)
                               .defaults_to(0.995);
  learners().add({"forgetful", "FTRL on discounted losses",
                  ProjectingLearner::parameters({eta, memory}), make_learner<Forgetful>});
}
