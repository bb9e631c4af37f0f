#pragma once

#include <string>
#include <vector>

#include "permulearn/core/value.hpp"

// A summary's numbers and findings as text, for the terminal, the tables and the report.
namespace permulearn::detail {

/// To so many significant digits, but with every digit before the point.
std::string rounded(double number, int digits);
/// "12.3 ± 0.4" for a mean with its standard error, a plain number as it is, and else nothing.
std::string estimate_text(const Value& estimate);
/// A learner's or a baseline's metric, even if it is out of range; nothing if it has none.
std::string value_text(const Value& entry, const char* metric);

/// One sentence for each finding of a sweep. With no sweep, one for each learner's next weights.
std::vector<std::string> state_answers(const Value& summary);

}  // namespace permulearn::detail
