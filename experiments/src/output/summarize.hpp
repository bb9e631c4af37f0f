#pragma once

#include "results/summary.hpp"

namespace permulearn::detail {

/// A learner's entry of `results`, but for its standing among the others.
Result summarize(const Plan& plan, std::size_t learner, const LearnerResult& result);

}  // namespace permulearn::detail
