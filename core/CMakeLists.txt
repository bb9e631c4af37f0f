find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

permulearn_module(core)
target_include_directories(permulearn_core SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
target_link_libraries(permulearn_core
  PUBLIC Eigen3::Eigen
  PRIVATE $<BUILD_INTERFACE:permulearn_simd> hwy::hwy_contrib)
