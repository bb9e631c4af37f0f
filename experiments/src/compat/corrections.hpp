#pragma once

#include "config/plan.hpp"

// Since result folders had format 1, some defaults and some readings of files have been corrected.
// Runs that were made under the old rules must never be mixed with runs that mean something else.
namespace permulearn::detail {

/// The first correction that changes what the plan means, in words; empty if there is none.
std::string first_correction(const Plan& plan, const Value& stored_config);

/// The stored config, as Python would write it now. It once named the columns of every DataFrame
/// and of no array, and now does the opposite.
Value with_todays_columns(Value stored_config, const Plan& plan);

}  // namespace permulearn::detail
