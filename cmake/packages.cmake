# Finds the packages that this build needs, and names all that are missing in one message.

# A conda environment that was made for this project, even where CMake itself comes from elsewhere.
if(DEFINED ENV{CONDA_PREFIX} AND EXISTS $ENV{CONDA_PREFIX}/include/hwy AND NOT CMAKE_CROSSCOMPILING)
  list(APPEND CMAKE_PREFIX_PATH $ENV{CONDA_PREFIX})
endif()

# After the title and the package's names for apt, conda and brew come find_package's arguments.
macro(permulearn_find title apt conda brew package)
  find_package(${package} ${ARGN} QUIET)
  permulearn_require(${package}_FOUND "${title}" ${apt} ${conda} ${brew})
endmacro()

macro(permulearn_require found title apt conda brew)
  if(NOT ${found})
    list(APPEND missing_titles "${title}")
    string(APPEND missing_apt " ${apt}")
    string(APPEND missing_conda " ${conda}")
    string(APPEND missing_brew " ${brew}")
  endif()
endmacro()

# Asked for 3.4, Eigen 5 would call itself incompatible.
find_package(Eigen3 QUIET NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  set(Eigen3_FOUND OFF)
endif()
permulearn_require(Eigen3_FOUND "Eigen 3.4 or later" libeigen3-dev eigen eigen)
permulearn_find("Highway 1.0 or later" libhwy-dev libhwy highway hwy 1.0)
permulearn_find(oneTBB libtbb-dev tbb-devel tbb TBB)
if(PERMULEARN_TESTS OR NOT PERMULEARN_PROJECTIONS_ONLY)
  find_path(BOOST_INCLUDE_DIR boost/version.hpp)
  permulearn_require(BOOST_INCLUDE_DIR "Boost's headers" libboost-dev libboost-headers boost)
endif()

if(NOT PERMULEARN_PROJECTIONS_ONLY)
  permulearn_find(CLI11 libcli11-dev cli11 cli11 CLI11)
  permulearn_find("nlohmann/json 3.10 or later" nlohmann-json3-dev nlohmann_json nlohmann-json
                  nlohmann_json 3.10)
  permulearn_find(spdlog libspdlog-dev spdlog spdlog spdlog)
  permulearn_find(zlib zlib1g-dev zlib zlib ZLIB)
  permulearn_find(iconv libc6-dev libiconv libiconv Iconv)
  find_path(XXHASH_INCLUDE_DIR xxhash.h)
  permulearn_require(XXHASH_INCLUDE_DIR xxHash libxxhash-dev xxhash xxhash)
  find_package(Threads REQUIRED)
  if(PERMULEARN_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI QUIET COMPONENTS CXX)
    if(NOT MPI_CXX_FOUND)
      message(STATUS "No MPI was found, so runs spread over threads and shards alone")
    endif()
  endif()
endif()
if(PERMULEARN_BENCHMARKS)
  permulearn_find("Google Benchmark" libbenchmark-dev benchmark google-benchmark benchmark)
endif()
if(PERMULEARN_PYTHON)
  permulearn_find("the headers of Python 3.10 or later" python3-dev python python
                  Python 3.10 COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
endif()
if(PERMULEARN_PYTHON AND Python_FOUND)
  execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir ERROR_QUIET
                  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
  permulearn_find("nanobind (which pip has too)" nanobind-dev nanobind nanobind nanobind CONFIG)
endif()

if(missing_titles)
  list(JOIN missing_titles ", " missing_titles)
  message(FATAL_ERROR
    " permulearn needs ${missing_titles}. Get what is missing in one of these ways:\n"
    "   with no root:       conda env create -f environment.yml, then conda activate permulearn\n"
    "   in a conda env:     conda install -c conda-forge${missing_conda}\n"
    "   Debian or Ubuntu:   sudo apt-get install${missing_apt}\n"
    "   macOS:              brew install${missing_brew}\n"
    "   from elsewhere:     add its prefix to CMAKE_PREFIX_PATH in the environment\n")
endif()
