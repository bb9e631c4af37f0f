#pragma once

#include "grid.hpp"

namespace permulearn::detail {

/// For a table that was taken for a wide one, but has a row for each round and item: what it looks
/// like, and what to set. Otherwise empty. `kept` are the columns that were chosen, with the target
/// as the last if there is such a column.
std::string advise_on_long_form(const Grid& grid, const std::vector<std::size_t>& kept,
                                const TableOptions& options);

}  // namespace permulearn::detail
