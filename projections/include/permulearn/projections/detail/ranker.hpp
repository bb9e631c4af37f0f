#pragma once

#include <memory>

#include "permulearn/core/export.hpp"
#include "permulearn/core/polytope.hpp"

namespace permulearn::detail {

/// Turns scores into a vertex with the projections' own sort, without allocating.
class PERMULEARN_EXPORT Ranker {
public:
  explicit Ranker(const Polytope& polytope);
  ~Ranker();

  /// The highest score gets the largest weight; among equal ones, the earlier item. Throws
  /// std::overflow_error if a score is not finite.
  void rank(ConstVector scores, Vector vertex);

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace permulearn::detail
