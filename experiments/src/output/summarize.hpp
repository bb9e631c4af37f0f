#pragma once

#include "results/learner_result.hpp"

// The contents of summary.json.
namespace permulearn::detail {

/// One entry of `results` for each learner of a sweep point.
Value::List summarize_point(const Plan& plan, const SweepPoint& point,
                            const std::vector<LearnerResult>& results);

}  // namespace permulearn::detail
