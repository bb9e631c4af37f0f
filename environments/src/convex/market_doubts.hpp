#pragma once

#include "permulearn/io/detail/table.hpp"

// Whether a table holds the market that its config says. Its gaps are NaN.
namespace permulearn::detail {

/// `kind` is the key "values". Throws InputError for values that cannot be of that kind, and warns
/// of those that look like another.
void check_market_values(TextFile& file, const Table& table, const std::string& kind);

}  // namespace permulearn::detail
