#pragma once

#include <filesystem>

#include "config/later_keys.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn::detail {

/// A full grid over some keys of a config. The last key changes fastest.
class Sweep {
public:
  /// `given` is the value of "sweep". Throws InputError.
  Sweep(const Value& given, std::filesystem::path folder);

  std::size_t points() const { return points_; }
  std::vector<std::string> keys() const;
  /// Each key's list of values. Paths are absolute in every value that has been applied.
  Value to_value() const;

  /// Sets the point's values in `config`, and returns them by key.
  Value::Object apply(std::size_t point, Value& config);

  /// Sets each swept key of a learner to null, so that labels do not show it.
  void blank_learner_keys(Value& config) const;

  /// If `refusal` is a built-in's of a swept key that it gained after a plug-in of `config` had it,
  /// the sweep spares that learner from now on. Returns whether this is new.
  bool spare(const Value& config, const InputError& refusal);

private:
  struct Axis {
    std::string key;
    Value::List values;
    Places spared = {};
  };

  std::filesystem::path folder_;
  std::vector<Axis> axes_;
  std::size_t points_ = 1;
};

}  // namespace permulearn::detail
