#pragma once

#include <stdexcept>
#include <string>

#include "permulearn/core/export.hpp"

namespace permulearn {

/// Something that the caller gave is wrong. The message names the key, the value and the cure.
class PERMULEARN_EXPORT InputError : public std::invalid_argument {
public:
  explicit InputError(const std::string& problem);
  /// Reads "KEY: PROBLEM". `key` is a dotted path, such as "learners.0.eta".
  InputError(const std::string& key, const std::string& problem);

  const std::string& key() const { return key_; }
  const std::string& problem() const { return problem_; }
  /// The same error, with its key placed under `parent`.
  InputError within(const std::string& parent) const;

private:
  std::string key_;
  std::string problem_;
};

/// A solver could not reach its answer. Its output must not be used.
class PERMULEARN_EXPORT ConvergenceError : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

}  // namespace permulearn
