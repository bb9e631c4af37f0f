#pragma once

#include "results/summary.hpp"

namespace permulearn::detail {

/// Writes the final files of a plan whose runs are all in the journal, summary.json last of all.
/// `summary` comes with its first four members. Returns it as it is stored.
Value write_results(const Plan& plan, const Journal& journal, const std::filesystem::path& folder,
                    Summary summary);

/// Writes report.html from the folder's other files and its summary. It holds as much of them as a
/// browser can open.
void write_report(const std::filesystem::path& folder, const Summary& summary);

}  // namespace permulearn::detail
