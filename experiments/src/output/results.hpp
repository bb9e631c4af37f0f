#pragma once

#include "config/plan.hpp"
#include "store/journal.hpp"
#include "store/result_folder.hpp"

namespace permulearn::detail {

/// Writes the final files of a plan whose runs are all in the journal, summary.json last of all.
/// Returns the summary.
Value write_results(const Plan& plan, const Journal& journal, const ResultFolder& opened);

/// Writes report.html from the folder's other files, and the text of its summary.
void write_report(const std::filesystem::path& folder, std::string_view summary_json);

}  // namespace permulearn::detail
