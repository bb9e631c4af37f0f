permulearn_module(environments)
target_link_libraries(permulearn_environments PUBLIC permulearn::core PRIVATE permulearn::io)
