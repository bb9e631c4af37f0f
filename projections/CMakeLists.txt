permulearn_module(projections)
target_link_libraries(permulearn_projections
  PUBLIC permulearn::core
  PRIVATE $<BUILD_INTERFACE:permulearn_simd> hwy::hwy_contrib TBB::tbb)
