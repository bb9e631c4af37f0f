#pragma once

#include "permulearn/core/registry.hpp"

namespace permulearn::detail {

/// A Spec as it was given, in brief: "omd(euclidean, eta=0.01)". Null members are left out.
std::string summarize_spec(const Spec& given);

/// A swept value for a reader: its summary, with a number of single precision in its own few
/// digits.
std::string show_swept(const Value& value);

/// A resolved Spec without its defaults and long lists, and with each file by its name alone.
std::string name_briefly(const Spec& resolved, const Catalog& catalog);

/// The label of each of a normalized config's learners: its own, else its summary. Throws
/// InputError if two are the same.
std::vector<std::string> learner_labels(const Value::List& learners);

/// The keys that a short form such as "ogd" fixes, and that `resolved` sets otherwise. `given` is
/// the learner with its swept keys set to null, and only those are listed.
std::vector<std::string> changed_presets(const Spec& given, const Spec& resolved);

}  // namespace permulearn::detail
