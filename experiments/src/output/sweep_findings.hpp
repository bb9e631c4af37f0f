#pragma once

#include "config/plan.hpp"

// What a sweep was run to find out. Each takes the entries of `results`, and gives a list of
// summary.json.
namespace permulearn::detail {

/// Each learner's best values of its own swept keys. Warns of those at the grid's edge.
Value::List find_best_settings(const Plan& plan, const Value::List& results);

/// The exponents of regret and of projection time against each key that sets rounds, items or d.
Value::List fit_growth(const Plan& plan, const Value::List& results);

/// For each pair of a learner's back-ends, from which number of items, or d, one is the faster.
Value::List find_crossovers(const Plan& plan, const Value::List& results);

}  // namespace permulearn::detail
