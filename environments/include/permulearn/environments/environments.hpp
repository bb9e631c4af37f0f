#pragma once

#include "permulearn/core/environment.hpp"
#include "permulearn/core/export.hpp"

namespace permulearn {

/// The built-in environments and any that were added.
PERMULEARN_EXPORT EnvironmentRegistry& environments();

/// The factory of an environment whose constructor takes `(const Parameters&)`.
template <class Kind>
std::shared_ptr<const Environment> make_environment(const Parameters& parameters) {
  return std::make_shared<Kind>(parameters);
}

}  // namespace permulearn
