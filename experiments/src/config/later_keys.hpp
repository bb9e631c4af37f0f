#pragma once

#include <set>

#include "permulearn/core/value.hpp"

// "learners.KEY" reaches every learner that declares KEY. A config that was written for a plug-in's
// key must go on working when a built-in gains a key of that name, so the built-in may be spared.
namespace permulearn::detail {

/// Places in a config's list of learners.
using Places = std::set<std::size_t>;

/// The built-ins that gained the KEY of "learners.KEY" later; none unless a plug-in has it too.
Places later_holders(const Value& config, const std::string& key);

/// Those of them whose declaration of the key does not allow `value`.
Places later_refusers(const Value& config, const std::string& key, const Value& value);

}  // namespace permulearn::detail
