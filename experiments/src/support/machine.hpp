#pragma once

#include "permulearn/core/value.hpp"

// What results record about the program and the machine.
namespace permulearn::detail {

Value describe_machine();
Value describe_versions();

}  // namespace permulearn::detail
