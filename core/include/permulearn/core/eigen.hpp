#pragma once

#include <Eigen/Core>

#include "permulearn/core/vector.hpp"

namespace permulearn {

/// The same numbers as an Eigen vector, without a copy.
inline Eigen::Map<Eigen::VectorXd> as_eigen(Vector values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}
inline Eigen::Map<const Eigen::VectorXd> as_eigen(ConstVector values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// The same numbers as a view, without a copy.
inline Vector as_span(Eigen::VectorXd& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}
inline ConstVector as_span(const Eigen::VectorXd& values) {
  return {values.data(), static_cast<std::size_t>(values.size())};
}

}  // namespace permulearn
