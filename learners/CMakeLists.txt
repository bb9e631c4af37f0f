permulearn_module(learners)
target_link_libraries(permulearn_learners
  PUBLIC permulearn::core permulearn::projections
  PRIVATE $<BUILD_INTERFACE:permulearn_simd>)
