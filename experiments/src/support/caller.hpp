#pragma once

#include <string>

namespace permulearn::detail {

/// Advice in the words of whoever called: the program's flags, or Python's arguments.
std::string as_called(const std::string& in_program, const std::string& in_python);

/// The name of an option that both have: `--out` or `out=`.
std::string option(const std::string& name);
/// The same for one that is switched on: `--resume` or `resume=True`.
std::string switch_on(const std::string& name);

}  // namespace permulearn::detail
