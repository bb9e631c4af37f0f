// Random rankings around a true one. An item's loss is its position, from 0, over n − 1.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "built_in.hpp"
#include "generators/generator.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/environments/detail/fixed_means.hpp"

namespace permulearn::detail {
namespace {

class NoisyRanking : public Episode, public FixedMeans {
public:
  void next(Random& random, Vector losses) final {
    draw_ranks(random);
    for (std::size_t position = 0; position < ranks_.size(); ++position) {
      losses[item_at_[ranks_[position]]] = static_cast<double>(position) / last_position_;
    }
  }
  ConstVector means() const final { return means_; }

protected:
  /// swap_probability(k), called for k = 1, 2, …, is the probability that two items k true ranks
  /// apart come in the wrong order.
  template <class SwapChance>
  NoisyRanking(std::size_t n, Random& random, SwapChance swap_probability)
      : ranks_(n),
        last_position_(std::max(1.0, static_cast<double>(n - 1))),
        item_at_(n),
        means_(n) {
    std::iota(item_at_.begin(), item_at_.end(), 0U);
    random.shuffle(item_at_);
    std::vector<double> swaps_within(n);
    for (std::size_t k = 1; k < n; ++k) {
      swaps_within[k] = swaps_within[k - 1] + swap_probability(static_cast<double>(k));
    }
    for (std::size_t rank = 0; rank < n; ++rank) {
      means_[item_at_[rank]] =
          (static_cast<double>(rank) - swaps_within[rank] + swaps_within[n - 1 - rank]) /
          last_position_;
    }
  }

  /// Sets `ranks_` to the true ranks of the items, in the order drawn.
  virtual void draw_ranks(Random& random) = 0;

  std::vector<std::uint32_t> ranks_;

private:
  double last_position_;
  std::vector<std::uint32_t> item_at_;
  std::vector<double> means_;
};

/// A ranking's probability is proportional to φ^(its inversions).
class MallowsRanking final : public NoisyRanking {
public:
  MallowsRanking(const Parameters& parameters, const Game& game, Random& random)
      : NoisyRanking(game.polytope.items(), random, SwapChances{parameters.number("dispersion")}),
        dispersion_(parameters.number("dispersion")),
        totals_(ranks_.size(), 1) {
    for (std::size_t i = 1; i < totals_.size(); ++i) {
      totals_[i] = 1 + dispersion_ * totals_[i - 1];
    }
  }

private:
  // With [k] = 1 + φ + … + φ^(k−1), the right order has probability Σ_{z ≤ k} z φ^(z−1) / ([k]
  // [k+1]).
  struct SwapChances {
    double dispersion;
    double power = 1;
    double total = 0;
    double weighted = 0;

    double operator()(double k) {
      total += power;
      weighted += k * power;
      power *= dispersion;
      return 1 - weighted / (total * (total + power));
    }
  };

  // Repeated insertion: each new rank passes j earlier ones with probability proportional to φ^j.
  void draw_ranks(Random& random) override {
    for (std::uint32_t rank = 0; rank < ranks_.size(); ++rank) {
      std::size_t place = rank;
      double power = 1;
      for (double left = random.uniform() * totals_[rank] - 1; left > 0 && place > 0;
           left -= power) {
        ranks_[place] = ranks_[place - 1];
        --place;
        power *= dispersion_;
      }
      ranks_[place] = rank;
    }
  }

  double dispersion_;
  std::vector<double> totals_;
};

/// Sorts evenly spaced scores plus Gumbel noise.
class PlackettLuceRanking final : public NoisyRanking {
public:
  PlackettLuceRanking(const Parameters& parameters, const Game& game, Random& random)
      : NoisyRanking(
            game.polytope.items(), random,
            [step = step_of(parameters, game)](double k) { return 1 / (1 + std::exp(k * step)); }),
        step_(step_of(parameters, game)),
        scores_(ranks_.size()) {}

private:
  static double step_of(const Parameters& parameters, const Game& game) {
    return parameters.number("spread") /
           std::max(1.0, static_cast<double>(game.polytope.items() - 1));
  }

  void draw_ranks(Random& random) override {
    random.gumbel(scores_);
    for (std::uint32_t rank = 0; rank < ranks_.size(); ++rank) {
      scores_[rank] -= step_ * rank;
    }
    sort_items(scores_, ranks_);
  }

  double step_;
  std::vector<double> scores_;
};

}  // namespace

EnvironmentComponent mallows_component() {
  return {"mallows",
          "noisy rankings around a true one, by the Mallows model",
          {items_parameter(),
           probability_parameter("dispersion", "0: always the true ranking; 1: uniform")
               .defaults_to(0.8)},
          make_environment<Generator<MallowsRanking>>};
}

EnvironmentComponent plackett_luce_component() {
  return {"plackett_luce",
          "noisy rankings around a true one, by the Plackett-Luce model",
          {items_parameter(),
           Parameter::number("spread", "the log-odds that the best item beats the worst")
               .at_least(0)
               .defaults_to(3)},
          make_environment<Generator<PlackettLuceRanking>>};
}

}  // namespace permulearn::detail
