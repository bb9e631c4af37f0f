#pragma once

#include "permulearn/core/value.hpp"

namespace permulearn::detail {

/// One point's config, checked, with its defaults filled in and `cold_start` applied.
Value with_defaults(const Value& config);

}  // namespace permulearn::detail
