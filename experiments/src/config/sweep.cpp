#include "config/sweep.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "config/config.hpp"
#include "permulearn/core/detail/text.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

constexpr std::size_t most_sweep_points = 100'000;
constexpr std::size_t most_swept_keys = 32;

/// Keys that name the experiment or a learner, which must mean the same at every point.
bool is_identity(const std::string& key) {
  const std::size_t rest = key.find_first_not_of(".0123456789", 8);
  const std::string learner_key = rest == std::string::npos ? "" : key.substr(rest);
  return key == "name" || key == "trace" || key == "format" ||
         (key.starts_with("learners") &&
          (learner_key.empty() || learner_key == "type" || learner_key == "label"));
}

void require_distinct(const Value::List& values) {
  std::set<std::string> seen;
  for (const Value& value : values) {
    if (!seen.insert(value.is_number() ? value.to_string() : to_json(value)).second) {
      throw InputError(value.to_string() + " is listed twice; keep one");
    }
  }
}

}  // namespace

Sweep::Sweep(const Value& given, std::filesystem::path folder) : folder_(std::move(folder)) {
  if (given.is_null()) {
    return;
  }
  if (!given.is_object() || given.object().size() > most_swept_keys) {
    throw InputError(
        "sweep",
        given.to_string() +
            R"( is not allowed; give up to 32 keys with lists, such as {"environment.items": [10, 100]})");
  }
  for (const auto& [written, values] : given.object()) {
    const std::string key = normal_name(written);
    try {
      if (!values.is_list() || values.list().empty()) {
        throw InputError(values.to_string() + " is not allowed; give a list of at least one value");
      }
      if (is_identity(key)) {
        throw InputError(
            "cannot be swept; list such learners side by side, or make several experiments");
      }
      if (const auto known = keys(); std::find(known.begin(), known.end(), key) != known.end()) {
        throw InputError("is given twice; keep one");
      }
      points_ *= values.list().size();
      if (points_ > most_sweep_points) {
        throw InputError("the grid has more than the limit of " +
                         std::to_string(most_sweep_points) + " points; list fewer values");
      }
      require_distinct(values.list());
    } catch (const InputError& error) {
      throw error.within("sweep." + written);
    }
    axes_.push_back({key, values.list()});
  }
}

std::vector<std::string> Sweep::keys() const {
  std::vector<std::string> names;
  names.reserve(axes_.size());
  for (const Axis& axis : axes_) {
    names.push_back(axis.key);
  }
  return names;
}

Value Sweep::to_value() const {
  Value::Object lists;
  for (const Axis& axis : axes_) {
    lists.emplace_back(axis.key, axis.values);
  }
  return lists;
}

Value::Object Sweep::apply(std::size_t point, Value& config) {
  std::vector<Value*> chosen(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0; point /= axes_[i].values.size()) {
    chosen[i] = &axes_[i].values[point % axes_[i].values.size()];
  }
  // A whole Spec is set before its type, and its type before its parameters.
  const auto turn = [&](std::size_t i) {
    const std::string& key = axes_[i].key;
    return 2 * std::count(key.begin(), key.end(), '.') - (key.ends_with(".type") ? 1 : 0);
  };
  std::vector<std::size_t> order(axes_.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return turn(a) < turn(b); });
  try {
    for (const std::size_t i : order) {
      *chosen[i] = assign(config, axes_[i].key, *chosen[i], folder_, axes_[i].spared);
    }
  } catch (const InputError& error) {
    throw error.within("sweep");
  }
  Value::Object values;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    values.emplace_back(axes_[i].key, *chosen[i]);
  }
  return values;
}

bool Sweep::spare(const Value& config, const InputError& refusal) {
  for (Axis& axis : axes_) {
    for (const std::size_t place : later_holders(config, axis.key)) {
      const std::string own_key =
          "learners." + std::to_string(place) + axis.key.substr(axis.key.find('.'));
      if ((refusal.key() + '.').starts_with(own_key + '.') && axis.spared.insert(place).second) {
        return true;
      }
    }
  }
  return false;
}

void Sweep::blank_learner_keys(Value& config) const {
  for (const Axis& axis : axes_) {
    try {
      if (axis.key.starts_with("learners.")) {
        assign(config, axis.key, {}, folder_, axis.spared);
      }
    } catch (const InputError&) {
      // The key lies within another swept one, or `apply` reports it.
    }
  }
}

}  // namespace permulearn::detail
