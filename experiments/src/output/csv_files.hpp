#pragma once

#include "results/learner_result.hpp"
#include "store/csv_file.hpp"

namespace permulearn::detail {

/// Every table that a result folder may hold.
std::vector<CsvFile> csv_files();

/// Adds a learner's rows to the tables that every game has.
void write_rows(CsvWriter& files, const LearnerResult& result);

/// Runs of format 1 kept only mean times, so the report falls back on them.
inline constexpr const char* mean_times_name = "cost.csv";
inline constexpr const char* median_times_name = "cost_quartiles.csv";

}  // namespace permulearn::detail
