add_executable(projection_benchmarks baselines.cpp projections.cpp)
permulearn_compile_options(projection_benchmarks)
# The certificate and the input patterns are the tests' own.
target_include_directories(projection_benchmarks PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(projection_benchmarks PRIVATE permulearn::projections benchmark::benchmark)

add_executable(plain_loop plain_loop.cpp)
permulearn_compile_options(plain_loop)

# Only scripts/bench builds it.
add_executable(plain_loop_native EXCLUDE_FROM_ALL plain_loop.cpp)
permulearn_compile_options(plain_loop_native)
target_compile_options(plain_loop_native PRIVATE -march=native -ffast-math -ffp-contract=fast)
