#pragma once

#include <cstddef>

namespace permulearn::testing {

/// How often this thread has allocated, by malloc or its kin, in the libraries too.
std::size_t allocations();

}  // namespace permulearn::testing
