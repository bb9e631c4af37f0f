#include "config/labels.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <set>

#include "config/config.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/learners/learners.hpp"

namespace permulearn::detail {

std::string summarize_spec(const Spec& given) {
  const Value* type = given.find("type");
  if (type == nullptr) {
    return given.is_text() ? given.text() : given.to_string();
  }
  std::vector<std::string> parts;
  for (const auto& [key, value] : given.object()) {
    if (key == "type" || key == "compare_backends" || value.is_null()) {
      continue;
    }
    if (key == "divergence" || key == "backend" || key == "schedule" || key == "sampler") {
      parts.push_back(summarize_spec(value));
    } else {
      parts.push_back(value == Value(true) ? key : key + '=' + summarize_spec(value));
    }
  }
  return summarize_spec(*type) + (parts.empty() ? "" : '(' + join(parts, ", ") + ')');
}

std::string show_swept(const Value& value) {
  // A number that was typed, such as a power of 2, is shorter. From 2²⁴ on, floats are all whole.
  constexpr std::size_t longest_typed = 15;
  std::string text = summarize_spec(value);
  if (!value.is_number() || text.size() <= longest_typed || std::abs(value.number()) >= 0x1p24 ||
      static_cast<float>(value.number()) != value.number()) {
    return text;
  }
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(),
                                       static_cast<float>(value.number()))
                             .ptr};
}

std::vector<std::string> changed_presets(const Spec& given, const Spec& resolved) {
  const Value* type = given.is_text() ? &given : given.find("type");
  std::vector<std::string> changed;
  for (const Catalog::Alias& alias : learners().aliases()) {
    if (type == nullptr || alias.name != normal_name(type->text()) || !alias.target.is_object()) {
      continue;
    }
    for (const Parameter& parameter : learners().entry(alias.name).parameters) {
      const Value* preset = alias.target.find(parameter.name);
      const Value* shown = given.find(parameter.name);
      const Value* now = resolved.find(parameter.name);
      if (preset != nullptr && shown != nullptr && shown->is_null() && now != nullptr &&
          *now != parameter.check(*preset)) {
        changed.push_back(parameter.name);
      }
    }
  }
  return changed;
}

std::string name_briefly(const Spec& resolved, const Catalog& catalog) {
  constexpr std::size_t longest = 40;
  Spec brief = spec(type_of(resolved));
  for (const Parameter& declared : catalog.entry(type_of(resolved)).parameters) {
    const Value* value = resolved.find(declared.name);
    if (value == nullptr || *value == declared.default_value ||
        (declared.takes_auto && *value == Value("auto"))) {
      continue;
    }
    if (declared.kind == Parameter::Kind::path && value->is_text()) {
      brief.set(declared.name, std::filesystem::path(value->text()).filename().string());
    } else if (value->to_string().size() <= longest) {
      brief.set(declared.name, *value);
    }
  }
  return summarize_spec(brief);
}

std::vector<std::string> learner_labels(const Value::List& learners) {
  std::vector<std::string> labels;
  std::set<std::string> taken;
  for (const Spec& learner : learners) {
    const std::string key = "learners." + std::to_string(labels.size());
    const Value* given = learner.find("label");
    labels.push_back(given != nullptr && given->is_text() ? given->text()
                                                          : summarize_spec(learner));
    if (labels.back().empty()) {
      throw InputError(key + ".label", "is empty; give a name, or leave the key out");
    }
    if (!taken.insert(labels.back()).second) {
      throw InputError(key, "an earlier learner is also called " + quote(labels.back()) +
                                "; give each a \"label\" of its own");
    }
  }
  return labels;
}

}  // namespace permulearn::detail
