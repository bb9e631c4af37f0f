# How the project's own targets are built.
include(GNUInstallDirs)

function(permulearn_compile_options target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  # No fused multiply-adds but those that are written out, so that x86-64 and ARM64 round alike.
  # Neither errno nor floating-point traps are read, and ignoring them lets loops vectorise.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno -fno-trapping-math
    $<$<BOOL:${PERMULEARN_WARNINGS_AS_ERRORS}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
    # GCC 12 sees overlapping copies inside std::string where there are none.
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
endfunction()

# Once installed, a target finds our libraries in a folder relative to its own, and those of a conda
# environment or a cluster's module where they were at the build.
function(permulearn_find_libraries_in target folder)
  if(APPLE)
    set(origin @loader_path)
  else()
    set(origin $ORIGIN)
  endif()
  set_target_properties(${target} PROPERTIES INSTALL_RPATH ${origin}/${folder}
                                             INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

# A library's SONAME changes whenever programs that were linked with it must be built again.
file(STRINGS experiments/include/permulearn/experiments/plugin.hpp interface_line
     REGEX "int plugin_interface = ")
string(REGEX MATCH "[0-9]+" permulearn_soversion "${interface_line}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
             experiments/include/permulearn/experiments/plugin.hpp)

# A module is one shared library, permulearn::NAME, of every source under its src/. Shared, so
# that a program and its plug-ins see the same registries.
function(permulearn_module name)
  set(target permulearn_${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
  add_library(${target} SHARED ${sources})
  add_library(permulearn::${name} ALIAS ${target})
  permulearn_compile_options(${target})
  target_include_directories(${target}
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE src)
  set_target_properties(${target} PROPERTIES
    EXPORT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
    SOVERSION ${permulearn_soversion}
    CXX_VISIBILITY_PRESET hidden
    VISIBILITY_INLINES_HIDDEN ON
    LINK_DEPENDS ${PROJECT_SOURCE_DIR}/cmake/exports.map)
  permulearn_find_libraries_in(${target} .)
  # Two numbers that were stored one by one stall a load that takes both at once.
  target_compile_options(${target} PRIVATE -fno-tree-slp-vectorize)
  # A round makes a dozen calls between and within the libraries; these make each a direct one.
  # Apple's linker binds a library's own calls so anyway, and knows none of these.
  if(NOT APPLE)
    target_compile_options(${target} PRIVATE -fno-semantic-interposition -fno-plt)
    target_link_options(${target} PRIVATE LINKER:-Bsymbolic-functions
      LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
  endif()

  # A *.simd.cpp includes itself once for each Highway target, so it stays a unit of its own.
  list(FILTER sources INCLUDE REGEX "\\.simd\\.cpp$")
  if(sources)
    set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()
