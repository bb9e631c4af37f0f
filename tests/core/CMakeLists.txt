permulearn_tests(core)

include(CheckIncludeFileCXX)
check_include_file_cxx(Random123/philox.h PERMULEARN_HAS_RANDOM123)
if(PERMULEARN_HAS_RANDOM123)
  target_compile_definitions(core_tests PRIVATE PERMULEARN_HAS_RANDOM123)
else()
  message(STATUS "Without Random123, the tests hold Philox only to its published answers")
endif()
