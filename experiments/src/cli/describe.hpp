#pragma once

#include "permulearn/core/value.hpp"

// `list` and `schema`, both made from the declared parameters.
namespace permulearn::detail {

std::string list_components();
Value config_schema();

}  // namespace permulearn::detail
