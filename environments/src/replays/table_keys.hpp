#pragma once

#include "permulearn/io/detail/table.hpp"

// The keys of every environment that reads a table of numbers.
namespace permulearn::detail {

/// `path` and `order`, then `own`, then the keys that say how the table is read.
std::vector<Parameter> table_parameters(const std::vector<Parameter>& own,
                                        bool allows_absence = false);
TableOptions table_options(const Parameters& parameters);

/// The value of `range`. Throws InputError if it is no interval.
LossRange given_range(const Parameters& parameters);

}  // namespace permulearn::detail
