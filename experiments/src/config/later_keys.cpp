#include "config/later_keys.hpp"

#include <map>

#include "config/config.hpp"
#include "permulearn/core/detail/released_names.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/learners/learners.hpp"

namespace permulearn::detail {
namespace {

/// By place, the declarations of `later_holders`.
std::map<std::size_t, const Parameter*> later_declarations(const Value& config,
                                                           const std::string& key) {
  const Value* listed = config.find("learners");
  std::map<std::size_t, const Parameter*> later;
  bool is_plug_ins = false;
  for (std::size_t i = 0; listed != nullptr && listed->is_list() && i < listed->list().size();
       ++i) {
    try {
      const Catalog::Entry& learner = learners().entry(type_of(listed->list()[i]));
      for (const Parameter& declared : learner.parameters) {
        if ("learners." + normal_name(declared.name) == key) {
          is_plug_ins = is_plug_ins || !is_built_in_learner(learner);
          if (gained_key_later(learner, declared.name)) {
            later[i] = &declared;
          }
        }
      }
    } catch (const InputError&) {
      return {};  // An unknown learner is reported where the config is resolved.
    }
  }
  return is_plug_ins ? later : decltype(later)();
}

}  // namespace

Places later_holders(const Value& config, const std::string& key) {
  Places places;
  for (const auto& entry : later_declarations(config, key)) {
    places.insert(entry.first);
  }
  return places;
}

Places later_refusers(const Value& config, const std::string& key, const Value& value) {
  Places places;
  for (const auto& [place, declared] : later_declarations(config, key)) {
    try {
      declared->check(value);
    } catch (const InputError&) {
      places.insert(place);
    }
  }
  return places;
}

}  // namespace permulearn::detail
