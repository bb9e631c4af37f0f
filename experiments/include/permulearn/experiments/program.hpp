#pragma once

#include "permulearn/core/export.hpp"

namespace permulearn {

/// The whole `permulearn` program, for a `main` of your own that first registers its components.
/// Returns the exit status.
PERMULEARN_EXPORT int run_program(int argc, char** argv);

}  // namespace permulearn
