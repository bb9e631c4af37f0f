cmake_minimum_required(VERSION 3.22)
project(projection_example LANGUAGES CXX)

find_package(permulearn REQUIRED)
add_executable(project_vector main.cpp)
target_link_libraries(project_vector PRIVATE permulearn::projections)
