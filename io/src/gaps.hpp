#pragma once

#include "permulearn/io/detail/table.hpp"

namespace permulearn::detail {

/// Does with each NaN what the options say, and notes what that changed. Throws InputError for one
/// that they do not cover.
void close_gaps(TextFile& file, Table& table, const TableOptions& options);

}  // namespace permulearn::detail
