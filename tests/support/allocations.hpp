#pragma once

#include <cstddef>

namespace permulearn::testing {

/// How often this thread has called operator new, in the libraries too.
std::size_t allocations();

}  // namespace permulearn::testing
