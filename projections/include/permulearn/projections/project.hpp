#pragma once

// The one header that a user of the projections needs.

#include <Eigen/Core>

#include "permulearn/core/eigen.hpp"
#include "permulearn/core/export.hpp"
#include "permulearn/projections/isotonic.hpp"
#include "permulearn/projections/projector.hpp"

namespace permulearn {

/// The Bregman projection of one point: `project(z, spec("top_k", {{"k", 3}}), "entropy")`.
/// In a loop, keep a Projector instead.
PERMULEARN_EXPORT Eigen::VectorXd project(const Eigen::Ref<const Eigen::VectorXd>& point,
                                          const Spec& polytope,
                                          const Spec& divergence = "euclidean",
                                          const Spec& backend = "auto",
                                          Space space = Space::primal);

/// The prox of the sorted-ℓ₁ (SLOPE, OWL) norm: the x that minimises ½‖x − v‖² + Σλⱼ|x|₍ⱼ₎, with
/// both λ and |x| from the largest down. `lambda` comes in any order and is not negative.
PERMULEARN_EXPORT Eigen::VectorXd prox_sorted_l1(const Eigen::Ref<const Eigen::VectorXd>& v,
                                                 const Eigen::Ref<const Eigen::VectorXd>& lambda,
                                                 const Spec& backend = "auto");

}  // namespace permulearn
