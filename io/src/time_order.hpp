#pragma once

#include "timeline.hpp"

namespace permulearn::detail {

/// The one check of time, for every kind of table, on the rows as they are handed to the game. It
/// warns of dates that are missing, repeated, out of order, newest first or unclear, and changes no
/// row's place. It leaves the dates as users should see them.
void check_time_order(TextFile& file, Table& table, const Timeline& timeline,
                      const TableOptions& options);

}  // namespace permulearn::detail
