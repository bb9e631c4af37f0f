#include "bandit/dense_estimator.hpp"

#include <Eigen/Cholesky>

#include "permulearn/core/eigen.hpp"

namespace permulearn::detail {

struct DenseEstimator::Solver {
  explicit Solver(Eigen::Index n) : matrix(n, n), cholesky(n) {}

  Eigen::MatrixXd matrix;
  Eigen::LLT<Eigen::MatrixXd> cholesky;
};

DenseEstimator::DenseEstimator(const Game& game, double exploration)
    : BanditEstimator(game, exploration) {
  constexpr std::size_t most_items = 2000;
  const std::size_t n = polytope_.items();
  if (n > most_items) {
    throw InputError("this learner takes O(n^3) per round, and at most " +
                     std::to_string(most_items) + " items, not " + std::to_string(n) +
                     "; use fewer, or osmd_rank");
  }
  own_covariance_.resize(n * n);
  solver_ = std::make_unique<Solver>(static_cast<Eigen::Index>(n));
}

DenseEstimator::~DenseEstimator() = default;

void DenseEstimator::solve(Vector r) {
  const std::size_t n = r.size();
  const double gamma = exploration_;
  const double centre = polytope_.mean_weight();
  // Adding σ² 11ᵀ/n makes Σ definite, and changes no solution that is orthogonal to 1.
  const double along_ones = (1 - gamma) * uniform_variance_ / static_cast<double>(n);
  double* entries = solver_->matrix.data();
  for (std::size_t u = 0; u < n; ++u) {
    const double offset = gamma * (own_mean_[u] - centre);
    for (std::size_t v = 0; v < n; ++v) {
      entries[u * n + v] =
          (1 - gamma) * (own_covariance_[u * n + v] + offset * (own_mean_[v] - centre)) +
          along_ones;
    }
    entries[u * n + u] += gamma * uniform_variance_;
  }
  if (solver_->cholesky.compute(solver_->matrix).info() != Eigen::Success) {
    throw ConvergenceError("the play's covariance is singular; raise \"gamma\"");
  }
  auto solution = as_eigen(r);
  solver_->cholesky.solveInPlace(solution);
}

}  // namespace permulearn::detail
