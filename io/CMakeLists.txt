permulearn_module(io)
target_link_libraries(permulearn_io PUBLIC permulearn::core PRIVATE Iconv::Iconv ZLIB::ZLIB)
