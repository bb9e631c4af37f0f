if(PERMULEARN_FUZZ)
  add_executable(reader_fuzzer reader_fuzzer.cpp)
  target_link_options(reader_fuzzer PRIVATE -fsanitize=fuzzer)
else()
  add_library(reader_fuzzer OBJECT EXCLUDE_FROM_ALL reader_fuzzer.cpp)  # For the linters.
endif()
permulearn_compile_options(reader_fuzzer)
permulearn_link_insides(reader_fuzzer experiments)
