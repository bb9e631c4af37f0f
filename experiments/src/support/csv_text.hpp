#pragma once

#include <optional>

#include "permulearn/core/value.hpp"
#include "support/files.hpp"

namespace permulearn::detail {

/// Text as a CSV cell. One that a spreadsheet would run as a formula, or that begins with an
/// apostrophe, gets an apostrophe in front; readers take one off.
std::string csv_cell(std::string_view text);

/// The cells of the swept keys, or of a point's values, each followed by a comma.
std::string csv_prefix(const std::vector<std::string>& keys);
std::string csv_prefix(const Value::Object& swept);

/// The cells "mean,stderr" and the line's end.
void write_estimate(AtomicFile& file, double mean, std::optional<double> error);

}  // namespace permulearn::detail
