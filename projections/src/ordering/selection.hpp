#pragma once

#include "ordering/order_kernels.hpp"
#include "permulearn/core/vector.hpp"
#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// The value that would stand at `rank`, from 0, if `values` were sorted from the largest down.
/// Expected O(n). `scratch` and `spare` are padded and hold as many values.
double value_at_rank(const OrderKernels& kernels, ConstVector values, std::size_t rank,
                     double* scratch, double* spare, WorkCounts& work);

}  // namespace permulearn::detail
