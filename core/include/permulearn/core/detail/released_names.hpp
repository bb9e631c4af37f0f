#pragma once

#include "permulearn/core/export.hpp"
#include "permulearn/core/registry.hpp"

namespace permulearn::detail {

/// False for a plug-in's, even if it has taken a built-in's name.
PERMULEARN_EXPORT bool is_built_in_learner(const Catalog::Entry& learner);

/// Whether a built-in learner was first released without one of its present keys.
PERMULEARN_EXPORT bool gained_key_later(const Catalog::Entry& learner, std::string_view key);

}  // namespace permulearn::detail
