// After ComBand (Cesa-Bianchi and Lugosi 2012). With BanditEstimator's ŝ, it plays each listed
// vertex v with a probability proportional to
//
//     exp(−η Σ ⟨ŝ, v⟩),
//
// or with probability γ a uniform one.
#include <algorithm>

#include "bandit/dense_learner.hpp"
#include "built_in.hpp"
#include "permulearn/core/eigen.hpp"
#include "rates/rates.hpp"

namespace permulearn::detail {
namespace {

/// N = n! / Π (run length)!, the number of distinct vertices.
Eigen::Index count_vertices(const Polytope& polytope) {
  constexpr Eigen::Index most_vertices = 40'320;
  const ConstVector c = polytope.weights();
  Eigen::Index count = 1;
  Eigen::Index run = 1;
  for (std::size_t i = 1; i < c.size(); ++i) {
    run = c[i] == c[i - 1] ? run + 1 : 1;
    count = count * static_cast<Eigen::Index>(i + 1) / run;
    if (count > most_vertices) {
      throw InputError("comb_band lists every vertex, and this polytope has more than 8! = " +
                       std::to_string(most_vertices) + "; use fewer items, or osmd_rank");
    }
  }
  return count;
}

// The worst case asks for the root alone and γ = (n − 1)η. The factors 4 and ¼ were found by trial;
// see benchmarks/rates.py.
double comb_band_eta(const Game& game) {
  const auto others = static_cast<double>(game.polytope.items() - 1);
  return usable_rate(4 * std::sqrt(std::log(count_vertices(game.polytope)) /
                                   (3 * others * static_cast<double>(game.rounds))));
}

class CombBand final : public DenseLearner {
public:
  CombBand(const Parameters& parameters, const Game& game)
      : DenseLearner(parameters, game, comb_band_eta(game), 0.25),
        vertices_(count_vertices(game.polytope), game.polytope.items()),
        centred_(vertices_.rows(), vertices_.cols()),
        scores_(Eigen::VectorXd::Zero(vertices_.rows())),
        probabilities_(vertices_.rows()) {
    std::vector<double> vertex(game.polytope.weights().begin(), game.polytope.weights().end());
    for (Eigen::Index row = 0; row < vertices_.rows(); ++row) {
      vertices_.row(row) = as_eigen(ConstVector(vertex));
      std::prev_permutation(vertex.begin(), vertex.end());
    }
  }

  void play(Random& random, Vector vertex) override {
    // e⁻⁶⁰⁰ is as good as 0, and well above the subnormal numbers, which are slow.
    probabilities_ = (scores_.array() - scores_.maxCoeff()).max(-600).exp();
    probabilities_ /= probabilities_.sum();
    write_moments();
    if (!estimator_.explores(random, vertex)) {
      Eigen::Index row = 0;
      for (double left = random.uniform() - probabilities_[0];
           left > 0 && row + 1 < probabilities_.size();) {
        left -= probabilities_[++row];
      }
      as_eigen(vertex) = vertices_.row(row);
    }
  }

  void observe(const Observation& observation) override {
    const auto estimate = as_eigen(estimator_.estimate(observation));
    for (Eigen::Index item = 0; item < estimate.size(); ++item) {
      scores_ -= eta_ * estimate[item] * vertices_.col(item);
    }
  }
  bool keep_state(StateKeeper& state) override {
    state.keep("scores", scores_);
    estimator_.keep_state(state);
    return true;
  }

private:
  // Column by column, since a matrix product would allocate.
  void write_moments() {
    const Eigen::Index n = vertices_.cols();
    auto own_mean = as_eigen(estimator_.own_mean());
    Eigen::Map<Eigen::MatrixXd> covariance(estimator_.own_covariance().data(), n, n);
    for (Eigen::Index u = 0; u < n; ++u) {
      own_mean[u] = probabilities_.dot(vertices_.col(u));
      centred_.col(u) = vertices_.col(u).array() - own_mean[u];
      for (Eigen::Index v = 0; v <= u; ++v) {
        covariance(u, v) = covariance(v, u) =
            probabilities_.dot(centred_.col(u).cwiseProduct(centred_.col(v)));
      }
    }
  }

  Eigen::MatrixXd vertices_;
  Eigen::MatrixXd centred_;
  Eigen::VectorXd scores_;
  Eigen::VectorXd probabilities_;
};

}  // namespace

LearnerComponent comb_band_component() {
  return {"comb_band", "exponential weights over at most 8! vertices; bandit", bandit_parameters(),
          make_learner<CombBand>};
}

}  // namespace permulearn::detail
