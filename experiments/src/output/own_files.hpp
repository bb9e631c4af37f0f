#pragma once

#include <array>
#include <filesystem>

#include "permulearn/experiments/detail/experiment.hpp"

namespace permulearn::detail {

inline constexpr const char* journal_name = "runs.bin";

/// In the order of removal: state.json goes before the runs that it vouches for.
inline constexpr std::array result_files{
    "summary.json",    "state.json",  "regret.csv",    "cost.csv",      "cost_quartiles.csv",
    "report.html",     "weights.csv", "baselines.csv", "forecasts.csv", "trace.csv",
    "trace_times.csv", "trace.parts", journal_name,    "config.json"};

/// Makes way for new results. It removes the result files that permulearn wrote, and renames any
/// other file of such a name, with a warning.
void clear_results(const std::filesystem::path& folder);

}  // namespace permulearn::detail
