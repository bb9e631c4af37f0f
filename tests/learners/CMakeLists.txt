permulearn_tests(learners permulearn::learners)
target_include_directories(learners_tests PRIVATE ${PROJECT_SOURCE_DIR}/learners/src)
