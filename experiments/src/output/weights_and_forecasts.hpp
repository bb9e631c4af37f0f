#pragma once

#include "results/learner_result.hpp"
#include "support/files.hpp"

// What a learner learned: its weights, and in the convex game its forecasts.
namespace permulearn::detail {

/// Each item's name and weight, for the 1000 heaviest. Null unless every run kept its weights.
Value name_final_weights(const SweepPoint& point, const LearnerResult& result);
/// The items that have any weight, from the heaviest down, and then others up to `at_least`.
Value name_weights(const SweepPoint& point, ConstVector weights, std::size_t at_least = 0);

/// `weights`, and `forecasts` for the rows with no target. Where items may be absent, `play` has
/// the weights on those of the first such row, or else of the last row. Null outside the convex
/// game.
Value summarize_tomorrow(const SweepPoint& point, const LearnerResult& result);

bool is_ever_absent(const SweepPoint& point, std::size_t item);

/// The rows of weights.csv and of forecasts.csv, each after `prefix`.
void write_weight_rows(AtomicFile& file, const std::string& prefix, const SweepPoint& point,
                       const LearnerResult& result);
void write_forecast_rows(AtomicFile& file, const std::string& prefix, const SweepPoint& point,
                         const LearnerResult& result);

}  // namespace permulearn::detail
