#include "permulearn/core/error.hpp"

namespace permulearn {

InputError::InputError(const std::string& problem) : InputError({}, problem) {}

InputError::InputError(const std::string& key, const std::string& problem)
    : std::invalid_argument(key.empty() ? problem : key + ": " + problem),
      key_(key),
      problem_(problem) {}

InputError InputError::within(const std::string& parent) const {
  const bool needs_dot = !parent.empty() && !key_.empty();
  return {parent + (needs_dot ? "." : "") + key_, problem_};
}

}  // namespace permulearn
