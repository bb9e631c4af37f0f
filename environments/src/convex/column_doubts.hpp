#pragma once

#include "permulearn/io/detail/table.hpp"

// Columns that were read as items, but may be none. Gaps are NaN.
namespace permulearn::detail {

/// Such as a download's Open beside its Close. The values must be prices if `are_prices`.
void warn_of_prices_of_one_asset(TextFile& file, const Table& table, bool are_prices);

/// Such as a download's Volume. The table holds price ratios.
void warn_of_columns_that_are_no_assets(TextFile& file, const Table& ratios);

/// The bounds of an interval, and forecasts that run away. The last column is the target.
void warn_of_columns_that_are_no_forecasts(TextFile& file, const Table& table);

}  // namespace permulearn::detail
