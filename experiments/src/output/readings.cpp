#include "output/readings.hpp"

#include <algorithm>
#include <set>

#include "support/json.hpp"

namespace permulearn::detail {
namespace {

Value describe_reading(const Environment& environment, const Spec& named) {
  constexpr std::size_t most_listed = 1000;
  const std::optional<std::int64_t> rounds = environment.recorded_rounds();
  const std::vector<Environment::Note> notes = environment.notes();
  if (!rounds && notes.empty()) {
    return {};
  }
  std::vector<std::string> names = environment.item_names();
  names.resize(std::min(names.size(), most_listed));
  Value::List warnings;
  Value::List remarks;
  for (const Environment::Note& note : notes) {
    if (Value::List& list = note.is_warning ? warnings : remarks; list.size() < most_listed) {
      list.emplace_back(note.text);
    }
  }
  const Value* path = named.find("path");
  return Value::Object{{"path", path != nullptr && path->is_text() ? *path : Value()},
                       {"rounds", rounds ? Value(*rounds) : Value()},
                       {"items", environment.items()},
                       {"item_names", Value::List(names.begin(), names.end())},
                       {"warnings", std::move(warnings)},
                       {"notes", std::move(remarks)}};
}

}  // namespace

Value::List describe_readings(const Plan& plan) {
  Value::List readings;
  std::set<const Environment*> visited;
  std::set<std::string> listed;
  for (const SweepPoint& point : plan.points) {
    if (const Environment* environment = point.environment.get();
        visited.insert(environment).second) {
      Value reading = describe_reading(*environment, plan.environment_specs.at(environment));
      if (!reading.is_null() && listed.insert(to_json(reading)).second) {
        readings.push_back(std::move(reading));
      }
    }
  }
  return readings;
}

}  // namespace permulearn::detail
