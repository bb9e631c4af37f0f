#pragma once

#include "config/plan.hpp"

namespace permulearn::detail {

/// The summary's `readings`: for each different reading of a data file, what was taken from it and
/// what the reader said.
Value::List describe_readings(const Plan& plan);

}  // namespace permulearn::detail
