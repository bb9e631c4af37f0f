find_package(Iconv REQUIRED)

permulearn_module(environments)
target_link_libraries(permulearn_environments PUBLIC permulearn::core PRIVATE Iconv::Iconv)
