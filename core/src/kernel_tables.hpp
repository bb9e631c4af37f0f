#pragma once

// Each of these points its table at the SIMD target in use. A table does so when the library loads.
// Highway dispatches only inside a function.
namespace permulearn::detail {

void choose_round_kernels();
void choose_random_kernels();
void choose_sampler_kernels();

}  // namespace permulearn::detail
