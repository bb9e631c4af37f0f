#pragma once

#include <cstddef>

namespace permulearn::testing {

/// How often this thread has allocated, in the libraries too.
std::size_t allocations();

/// Whether that counts malloc and its kin, or else only `new`.
bool counts_malloc();

}  // namespace permulearn::testing
