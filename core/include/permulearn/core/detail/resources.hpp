#pragma once

#include <string>

#include "permulearn/core/export.hpp"

namespace permulearn::detail {

/// Throws InputError if `bytes` is more than the machine, its container or the process's limits
/// allow. The message reads "WHAT needs about … of memory, …; CURE".
PERMULEARN_EXPORT void require_memory(double bytes, const std::string& what,
                                      const std::string& cure);

}  // namespace permulearn::detail
