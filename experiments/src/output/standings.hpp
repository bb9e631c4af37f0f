#pragma once

#include "results/learner_result.hpp"

// Who is best, and who ties: decided here once, for the tables, the answers and the report. A
// `result` is an entry of `results` in summary.json.
namespace permulearn::detail {

/// None where the result has no such estimate.
std::optional<double> mean_of(const Value& result, const char* name);

/// The most that rounding alone sets this result's metric apart from that of an equal learner.
double rounding_of(const Value& result, const Metric& metric);

/// Whether an estimate of a regret was found to be 0 but for rounding.
bool is_shown_as_zero(const Value& estimate);

/// Whether a regret is above 0 by more than its rounding.
bool is_surely_positive(const Value& result, const Metric& regret);

/// The places of the best result, and of those that only rounding sets apart from it, in order.
/// The best is the first whose mean looks no worse than any other.
/// There are none if no result has the metric, or a wealth that is unknown might be the best.
std::vector<std::size_t> find_leaders(const std::vector<const Value*>& results,
                                      const Metric& metric);

/// Gives the entries of one sweep point their `difference_from_best`, and regrets their `is_zero`.
void add_standings(const std::vector<LearnerResult>& results, Value::List& entries);

}  // namespace permulearn::detail
