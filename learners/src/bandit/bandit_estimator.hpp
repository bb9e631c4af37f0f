#pragma once

#include <vector>

#include "permulearn/core/game.hpp"
#include "permulearn/core/observation.hpp"
#include "permulearn/core/random.hpp"
#include "permulearn/core/state_keeper.hpp"

namespace permulearn::detail {

/// `eta` and `gamma`.
std::vector<Parameter> bandit_parameters();

/// `gamma` as given, else (n − 1)η · `share`, but at most ½.
double exploration_for(const Parameters& parameters, const Game& game, double eta, double share);

/// What the bandit learners share: mixing their own play with a uniform vertex, and estimating
/// the losses from the one number that they see.
///
/// With h = Σ|cᵢ| · w/2 for losses of width w, the scaled loss is f = ⟨v, ℓ⟩/h less a constant.
/// Since E(v − μ) = 0, no constant matters, nor does any b that was fixed before the play: E (f −
/// b)(v − μ) = Σℓ/h. All vertices have one sum, so Σ has the null vector 1, and Σ⁺Σℓ is ℓ less its
/// mean. A constant vector changes no ranking.
class BanditEstimator {
public:
  /// `exploration` is γ, the probability of a uniform vertex.
  BanditEstimator(const Game& game, double exploration);
  virtual ~BanditEstimator() = default;

  double exploration() const { return exploration_; }

  /// The mean of the learner's own play, for it to fill each round.
  Vector own_mean() { return own_mean_; }

  /// Once that is filled: with probability γ, writes a uniform vertex and returns true.
  bool explores(Random& random, Vector vertex);
  /// The mean μ of the whole mixture.
  ConstVector mean() const { return mean_; }

  /// (f − b) Σ⁺(v − μ), where f is the paid loss scaled to [−1, 1], b the mean of the earlier f,
  /// and Σ the mixture's covariance. Its mean is ℓ/h, up to a constant vector.
  ConstVector estimate(const Observation& observation);

  virtual void keep_state(StateKeeper& state);

protected:
  /// Replaces r, which is orthogonal to 1, by Σ⁺r. With C and x the covariance and the mean of the
  /// learner's own play, and σ² the `uniform_variance_`,
  ///
  ///     Σ = (1 − γ) C + γσ² (I − 11ᵀ/n) + γ (1 − γ) (x − c̄)(x − c̄)ᵀ.
  virtual void solve(Vector r) = 0;

  Polytope polytope_;
  double exploration_;
  double uniform_variance_ = 0;
  std::vector<double> own_mean_;

private:
  double middle_ = 0;
  double half_range_ = 0;
  double baseline_ = 0;
  double rounds_ = 0;
  std::vector<double> mean_;
  std::vector<double> estimate_;
};

}  // namespace permulearn::detail
