#pragma once

#include <functional>

#include "permulearn/core/value.hpp"

// A config as a result folder keeps it, and how two of those differ.
namespace permulearn::detail {

/// A valid config with its names spelled as they are declared, and no key that is null.
Value tidy_config(const Value& config);

/// A stored config, with each key that it lacks and that `now` has at its declared default. Such a
/// key was added after the config was stored.
Value with_later_defaults(const Value& stored, const Value& now);

/// Names the first argument of a Python class, one of those in `codes`, that was stored with a
/// value and now has another by default, or is gone. Empty if there is none.
std::string first_edited_default(const Value& stored, const Value& now, const Value& codes);

/// Whether two values that differ mean the same.
using AreAlike = std::function<bool(const Value& before, const Value& now)>;

/// The first place where two values differ, as "KEY was OLD and is now NEW"; empty if nowhere.
std::string first_difference(const Value& before, const Value& now, const AreAlike& are_alike,
                             const std::string& key = {});

}  // namespace permulearn::detail
