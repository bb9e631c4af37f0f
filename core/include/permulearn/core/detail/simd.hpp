#pragma once

#include <string>
#include <vector>

#include "permulearn/core/export.hpp"

namespace permulearn::detail {

/// The SIMD targets that this build has and this machine runs, the widest first.
PERMULEARN_EXPORT std::vector<std::string> simd_targets();

/// The target that kernels run on: the widest, unless PERMULEARN_SIMD or `use_simd_target` names
/// another.
PERMULEARN_EXPORT std::string simd_target();

/// Limits every kernel to `name`; "scalar" always names the narrowest target. Call it while no
/// kernel runs. Throws InputError.
PERMULEARN_EXPORT void use_simd_target(const std::string& name);

/// Applies the environment variable PERMULEARN_SIMD, if it is set. Throws InputError.
PERMULEARN_EXPORT void use_simd_target_from_environment();

}  // namespace permulearn::detail
