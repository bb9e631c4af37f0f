#pragma once

#include "permulearn/core/value.hpp"

// What results record about the program and the machine.
namespace permulearn::detail {

Value describe_machine();
Value describe_versions();

/// The checksum of each plug-in that has been loaded, by its file's name.
Value& loaded_plugins();

}  // namespace permulearn::detail
