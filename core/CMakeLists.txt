permulearn_module(core)
target_link_libraries(permulearn_core
  PUBLIC Eigen3::Eigen
  PRIVATE $<BUILD_INTERFACE:permulearn_simd> hwy::hwy_contrib)
