cmake_minimum_required(VERSION 3.22)
project(permulearn VERSION 0.3.0 LANGUAGES CXX
        DESCRIPTION "Online-learning experiments over rankings")

option(PERMULEARN_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(PERMULEARN_BENCHMARKS "Build the benchmarks" OFF)
option(PERMULEARN_PYTHON "Build the Python extension" OFF)
option(PERMULEARN_PROJECTIONS_ONLY "Build only core and projections, which need fewer packages" OFF)
option(PERMULEARN_ALL_SIMD "Build vector kernels for every processor, not just for this one" ON)
option(PERMULEARN_MPI "Spread runs over MPI ranks, if MPI is installed" ON)
option(PERMULEARN_FUZZ "Link the readers' fuzzer with libFuzzer" OFF)
option(PERMULEARN_WARNINGS_AS_ERRORS "Fail on compiler warnings" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(SKBUILD)
  # A wheel is a whole installation inside the package's folder, so plug-ins can build against it.
  set(CMAKE_INSTALL_LIBDIR lib)
endif()

include(cmake/packages.cmake)
include(cmake/modules.cmake)
include(cmake/simd.cmake)

# Ninja starts in this order, so the longest units stand first.
if(NOT PERMULEARN_PROJECTIONS_ONLY)
  add_subdirectory(experiments)
  add_subdirectory(environments)
  add_subdirectory(learners)
  add_subdirectory(io)
endif()
add_subdirectory(core)
add_subdirectory(projections)
if(PERMULEARN_PYTHON)
  add_subdirectory(python)
endif()
include(cmake/install.cmake)

if(PERMULEARN_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PERMULEARN_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
