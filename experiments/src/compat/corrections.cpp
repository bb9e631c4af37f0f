#include "compat/corrections.hpp"

#include <algorithm>

#include "permulearn/core/detail/text.hpp"
#include "permulearn/environments/detail/format_1.hpp"
#include "permulearn/learners/detail/format_1.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

bool replays_python_array(const Spec& environment) {
  const Value* path = environment.find("path");
  return path != nullptr && path->is_text() &&
         std::filesystem::path(path->text()).filename().string().starts_with("losses-");
}

Spec with_columns_of(const Spec& other, const Spec& environment) {
  Value::Object members = environment.object();
  std::erase_if(members, [](const auto& member) { return member.first == "columns"; });
  if (const Value* columns = other.find("columns")) {
    members.emplace_back("columns", *columns);
  }
  return members;
}

/// The stored environment, if it and the plan's replay Python's array and only one names its
/// columns.
const Spec* differs_in_columns(const Value& stored_config, const Plan& plan) {
  const Spec* stored = stored_config.find("environment");
  const Spec* now = plan.config.find("environment");
  const bool differs = stored != nullptr && now != nullptr && replays_python_array(*stored) &&
                       replays_python_array(*now) &&
                       (stored->find("columns") == nullptr) != (now->find("columns") == nullptr);
  return differs ? stored : nullptr;
}

std::string describe_reading(const Environment& environment) {
  const std::vector<std::string> names = environment.item_names();
  return std::to_string(environment.recorded_rounds().value_or(0)) + " rounds of the " +
         std::to_string(names.size()) + " items " +
         Value(Value::List(names.begin(), names.end())).to_string();
}

std::string corrected_reading(const Environment& now, const Spec& named) {
  try {
    const auto before = make_environment_of_format_1(named);
    if (before->item_names() != now.item_names() ||
        before->recorded_rounds() != now.recorded_rounds()) {
      return member(named, "path").text() + " was read as " + describe_reading(*before) +
             ", and is now read as " + describe_reading(now);
    }
  } catch (const InputError&) {
    // Then no stored run was made on it, and the configs differ.
  }
  return {};
}

}  // namespace

std::string first_correction(const Plan& plan, const Value& stored_config) {
  const Spec* stored = differs_in_columns(stored_config, plan);
  for (const auto& [environment, named] : plan.environment_specs) {
    if (member(named, "type") == Value("csv")) {
      if (std::string cause = corrected_reading(
              *environment, stored != nullptr ? with_columns_of(*stored, named) : named);
          !cause.empty()) {
        return cause;
      }
    }
  }
  for (const SweepPoint& point : plan.points) {
    for (std::size_t learner = 0; learner < plan.labels.size(); ++learner) {
      if (const std::string cause = correction_since_format_1(point.learners[learner], point.game);
          !cause.empty()) {
        return "for " + quote(plan.labels[learner]) + ", " + cause;
      }
    }
  }
  return {};
}

Value with_todays_columns(Value stored_config, const Plan& plan) {
  if (const Spec* stored = differs_in_columns(stored_config, plan)) {
    stored_config.set("environment", with_columns_of(member(plan.config, "environment"), *stored));
  }
  return stored_config;
}

}  // namespace permulearn::detail
