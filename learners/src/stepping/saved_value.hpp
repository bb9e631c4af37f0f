#pragma once

#include "permulearn/core/state_keeper.hpp"
#include "permulearn/core/value.hpp"

namespace permulearn::detail {

/// Keeps a Value of any kind, under names that begin with `name`.
void keep_value(StateKeeper& state, const std::string& name, Value& value);

}  // namespace permulearn::detail
