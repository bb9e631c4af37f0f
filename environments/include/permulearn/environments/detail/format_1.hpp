#pragma once

#include "permulearn/core/environment.hpp"

namespace permulearn::detail {

/// The environment that the runs in a result folder of format 1 were made on. It differs from
/// today's where a file was misread then.
PERMULEARN_EXPORT std::shared_ptr<const Environment> make_environment_of_format_1(
    const Spec& named);

}  // namespace permulearn::detail
