#pragma once

#include "timeline.hpp"

namespace permulearn::detail {

/// Turns rows of (round, item, value) into one row for each round, in the order of its key, and one
/// column for each item, in the order that they first appear. What no row gives is NaN.
Table widen(TextFile& file, const Grid& grid, const TableOptions& options, Timeline& timeline);

}  // namespace permulearn::detail
