#pragma once

namespace permulearn {

/// The whole `permulearn` program, for a `main` of your own that first registers its components.
/// Returns the exit status.
int run_program(int argc, char** argv);

}  // namespace permulearn
