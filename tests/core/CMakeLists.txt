permulearn_tests(core)

find_path(RANDOM123_INCLUDE_DIR Random123/philox.h)
if(RANDOM123_INCLUDE_DIR)
  target_include_directories(core_tests SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
  target_compile_definitions(core_tests PRIVATE PERMULEARN_HAS_RANDOM123)
else()
  message(STATUS "Without Random123, the tests hold Philox only to its published answers")
endif()
