#pragma once

#include "permulearn/core/value.hpp"

namespace permulearn::detail {

/// A Spec as it was given, in brief: "omd(euclidean, eta=0.01)". Null members are left out.
std::string summarize_spec(const Spec& given);

/// The label of each of a normalized config's learners: its own, else its summary. Throws
/// InputError if two are the same.
std::vector<std::string> learner_labels(const Value::List& learners);

}  // namespace permulearn::detail
