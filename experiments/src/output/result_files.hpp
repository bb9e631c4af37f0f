#pragma once

#include "api/result_folder.hpp"
#include "config/plan.hpp"
#include "store/journal.hpp"

namespace permulearn::detail {

/// Writes the final files of a plan whose runs are all in the journal, summary.json last of all.
/// Returns the summary.
Value write_results(const Plan& plan, const Journal& journal, const ResultFolder& opened);

/// Writes report.html from the folder's other files and its summary. It holds as much of them as a
/// browser can open.
void write_report(const std::filesystem::path& folder, const Value& summary);

}  // namespace permulearn::detail
