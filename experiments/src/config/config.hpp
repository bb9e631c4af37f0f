#pragma once

#include "permulearn/core/parameter.hpp"
#include "permulearn/experiments/detail/experiment.hpp"

// A config's keys, and changes to it by dotted key.
namespace permulearn::detail {

inline constexpr std::int64_t config_format = 1;
inline constexpr std::size_t most_runs = 10'000'000;

/// Every top-level key but "sweep".
const std::vector<Parameter>& config_parameters();

/// Gives known keys their declared letter case, and makes paths absolute.
void normalize(Config& config);

/// Sets a dotted key of a normalized config: "learners.eta" in every learner that declares it,
/// "learners.0.eta" in one. Returns the value as it was stored.
Value assign(Value& config, const std::string& key, const Value& value,
             const std::filesystem::path& folder);

/// Applies --set KEY=VALUE. VALUE is JSON, or else text. A swept KEY leaves the sweep.
void apply_setting(Config& config, const std::string& setting);

/// A Spec from the command line: a name, JSON or @FILE.
Spec parse_spec(const std::string& option, const std::string& text);

/// A stored config, with each key that it lacks and that `now` has at its declared default. Such a
/// key was added after the config was stored.
Value with_later_defaults(const Value& stored, const Value& now);

/// The first place where two values differ, as "KEY was OLD and is now NEW"; empty if nowhere.
std::string first_difference(const Value& before, const Value& now, const std::string& key = {});

}  // namespace permulearn::detail
