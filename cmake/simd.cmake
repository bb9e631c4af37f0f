# The Highway targets that the kernels are built for. Other targets would add build time and no
# speed, and the vectors of SVE have no size at compile time.
set(targets HWY_SCALAR HWY_EMU128 HWY_SSE4 HWY_AVX2 HWY_AVX3 HWY_NEON)
if(hwy_VERSION VERSION_GREATER_EQUAL 1.0.5)
  list(APPEND targets HWY_NEON_WITHOUT_AES)  # From then on, this is what every ARM64 has.
endif()

# Such a build still runs anywhere, on its scalar kernels if need be.
if(NOT PERMULEARN_ALL_SIMD AND EXISTS /proc/cpuinfo)
  file(STRINGS /proc/cpuinfo features REGEX "^flags" LIMIT_COUNT 1)
  if(features MATCHES " avx2")
    list(REMOVE_ITEM targets HWY_SSE4)
  endif()
  if(NOT features MATCHES " avx512f")
    list(REMOVE_ITEM targets HWY_AVX3)
  endif()
endif()

list(JOIN targets "|" targets)
add_library(permulearn_simd INTERFACE)
target_link_libraries(permulearn_simd INTERFACE hwy::hwy)
target_compile_definitions(permulearn_simd INTERFACE "HWY_DISABLED_TARGETS=(~(${targets}))")
