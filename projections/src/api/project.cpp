#include "permulearn/projections/project.hpp"

namespace permulearn {
namespace {

Eigen::VectorXd project_once(Projector projector, const Eigen::Ref<const Eigen::VectorXd>& point,
                             Space space) {
  Eigen::VectorXd x(point.size());
  projector.project({point.data(), static_cast<std::size_t>(point.size())}, as_span(x), space);
  return x;
}

}  // namespace

Eigen::VectorXd project(const Eigen::Ref<const Eigen::VectorXd>& point, const Spec& polytope,
                        const Spec& divergence, const Spec& backend, Space space) {
  const Polytope onto = polytopes().make(polytope, static_cast<std::size_t>(point.size()));
  return project_once(Projector(onto, divergence, backend), point, space);
}

// The norm's dual ball is the signed permutahedron of λ, so Moreau's identity gives the prox.
Eigen::VectorXd prox_sorted_l1(const Eigen::Ref<const Eigen::VectorXd>& v,
                               const Eigen::Ref<const Eigen::VectorXd>& lambda,
                               const Spec& backend) {
  const Polytope dual_ball({lambda.begin(), lambda.end()}, true);
  return v - project_once(Projector(dual_ball, "euclidean", backend), v, Space::primal);
}

}  // namespace permulearn
