add_library(permulearn_test_main STATIC support/main.cpp support/allocations.cpp)
permulearn_compile_options(permulearn_test_main)
target_compile_options(permulearn_test_main PRIVATE $<$<CONFIG:Release>:-O0>)
set_target_properties(permulearn_test_main PROPERTIES UNITY_BUILD OFF)
target_include_directories(permulearn_test_main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(permulearn_test_main SYSTEM PUBLIC ${BOOST_INCLUDE_DIR})
target_compile_definitions(permulearn_test_main PUBLIC
  PERMULEARN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(permulearn_test_main PUBLIC permulearn::core)

# One Boost.Test program, NAME_tests, of every source in the calling folder.
function(permulearn_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  permulearn_compile_options(${name}_tests)
  # Test code builds much faster this way, and the work under test is in the libraries.
  target_compile_options(${name}_tests PRIVATE $<$<CONFIG:Release>:-O1>)
  target_link_libraries(${name}_tests PRIVATE permulearn_test_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name}_tests --report_level=short)
  set_tests_properties(${name} PROPERTIES TIMEOUT 900)
endfunction()

# Links a module's own objects in place of its library, which hides what stands in its src/.
function(permulearn_link_insides target module)
  set(library permulearn_${module})
  target_sources(${target} PRIVATE $<TARGET_OBJECTS:${library}>)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/${module}/src
                                               ${PROJECT_SOURCE_DIR}/${module}/include)
  get_target_property(dependencies ${library} LINK_LIBRARIES)
  target_link_libraries(${target} PRIVATE ${dependencies})
endfunction()

if(PERMULEARN_PROJECTIONS_ONLY)
  add_subdirectory(core)
  add_subdirectory(projections)
  return()
endif()

# tests/packaging builds the examples as a user would. This target is for the linters.
file(GLOB example_sources CONFIGURE_DEPENDS ../examples/*/*.cpp released/programs/*/*.cpp
     released/programs/*/*/*.cpp)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${example_sources})
set_target_properties(examples PROPERTIES UNITY_BUILD OFF)
permulearn_compile_options(examples)
target_link_libraries(examples PRIVATE permulearn::experiments)

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(file ${folders})
  cmake_path(GET file PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
