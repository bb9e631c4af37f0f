// A click learner and a click model of your own.
#include <numeric>
#include <permulearn/core/click_model.hpp>
#include <permulearn/experiments/plugin.hpp>

using namespace permulearn;

// Shows the items with the highest rates of clicks, and now and then a random list.
struct GreedyClicks : Learner {
  GreedyClicks(const Parameters& /*parameters*/, const Game& game)
      : polytope(game.polytope), misses(polytope.items()), showings(polytope.items()) {}

  Feedback feedback() const override { return Feedback::clicks; }
  void play(Random& random, Vector vertex) override {
    polytope.best_vertex(misses, vertex);
    if (random.bernoulli(0.1)) {
      random.shuffle(vertex);
    }
  }
  void observe(const Observation& observation) override {
    for (std::size_t slot = 0; slot < observation.shown().size(); ++slot) {
      const std::uint32_t item = observation.shown()[slot];
      misses[item] += (1 - observation.clicks()[slot] - misses[item]) / ++showings[item];
    }
  }

  Polytope polytope;
  std::vector<double> misses;  // Each item's share of showings without a click.
  std::vector<double> showings;
};

// Users who look at every slot, and click on item i of 8 with probability i/10.
struct PatientUsers : ClickModel {
  struct Run : ClickEpisode {
    void click(Random& random, Order shown, Vector clicks) override {
      for (std::size_t slot = 0; slot < shown.size(); ++slot) {
        clicks[slot] = random.uniform() < shown[slot] / 10.0 ? 1 : 0;
      }
      slots = static_cast<double>(shown.size());
    }
    std::optional<double> reward(Order shown) const override {
      return std::accumulate(shown.begin(), shown.end(), 0.0) / 10;
    }
    std::optional<double> best_reward() const override { return slots * (15 - slots) / 20; }
    double slots = 0;
  };

  std::size_t items() const override { return 8; }
  std::unique_ptr<ClickEpisode> open(std::size_t /*slots*/, Random& /*random*/) const override {
    return std::make_unique<Run>();
  }
};

PERMULEARN_PLUGIN() {
  learners().add({"greedy_clicks", "the highest rates of clicks", {}, make_learner<GreedyClicks>});
  environments().add({"patient_users", "look at every slot", {}, [](const Parameters&) {
                        return std::make_shared<PatientUsers>();
                      }});
}
