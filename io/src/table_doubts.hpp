#pragma once

#include "grid.hpp"

namespace permulearn::detail {

/// Warns of each way in which a table that can be read may mean something else, and names the key
/// that settles it. `kept` are the columns that were chosen. Returns whether it looks long.
bool warn_of_doubts(TextFile& file, const Grid& grid, const std::vector<std::size_t>& kept,
                    const TableOptions& options);

/// The one of those that applies to a long table too.
void warn_of_missing_codes(TextFile& file, const Grid& grid, const std::vector<std::size_t>& kept,
                           const TableOptions& options);

}  // namespace permulearn::detail
