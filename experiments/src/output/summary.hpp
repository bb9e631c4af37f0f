#pragma once

#include "output/learner_result.hpp"

// The contents of summary.json.
namespace permulearn::detail {

/// One entry of `results` for each learner of a sweep point.
Value::List summarize_point(const Plan& plan, const SweepPoint& point,
                            const std::vector<LearnerResult>& results);

Value describe_machine();
Value describe_versions();

}  // namespace permulearn::detail
