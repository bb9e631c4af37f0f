#pragma once

#include "results/summary.hpp"

// A summary's numbers and findings as text, for the terminal and the report.
namespace permulearn::detail {

/// To so many significant digits, but with every digit before the point.
std::string rounded(double number, int digits);
/// "12.3 ± 0.4", or the text of a value that is out of range, or else nothing.
std::string value_text(const std::optional<Estimate>& estimate, const std::optional<FarValue>& far);

/// One sentence for each finding of a sweep. With no sweep, one for each learner's next weights.
std::vector<std::string> state_answers(const Summary& summary);

}  // namespace permulearn::detail
