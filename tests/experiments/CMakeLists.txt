permulearn_tests(experiments permulearn::experiments)
target_include_directories(experiments_tests PRIVATE ${PROJECT_SOURCE_DIR}/experiments/src)
