#pragma once

#include "results/summary.hpp"

// Who is best, and who ties: decided here once, for the tables, the findings, the report and
// Python.
namespace permulearn::detail {

/// Whether a regret is above 0 by more than its rounding.
bool is_surely_positive(const Result& result, std::size_t regret);

/// The places of the best result, and of those that only rounding sets apart from it, in order.
/// The best is the first whose mean looks no worse than any other.
/// There are none if no result has the metric, or a wealth that is unknown might be the best.
std::vector<std::size_t> find_leaders(const std::vector<const Result*>& results,
                                      std::size_t metric);

/// Gives the entries of one sweep point their `difference_from_best`, and regrets their `is_zero`.
void add_standings(const std::vector<LearnerResult>& results, std::span<Result> entries);

/// Decides the ties of a summary that was stored without them.
void judge_older_differences(Summary& summary);

}  // namespace permulearn::detail
