#pragma once

#include "grid.hpp"

namespace permulearn::detail {

/// The columns that hold items, other than `target`: all that do not label the rows. It notes each
/// that it leaves out, and warns where a column could be either.
std::vector<std::size_t> find_item_columns(TextFile& file, const Grid& grid, std::size_t target,
                                           const TableOptions& options);

}  // namespace permulearn::detail
