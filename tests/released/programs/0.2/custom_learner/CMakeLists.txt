cmake_minimum_required(VERSION 3.22)
project(custom_learner LANGUAGES CXX)

find_package(permulearn REQUIRED)
add_library(forgetful MODULE forgetful.cpp)
target_link_libraries(forgetful PRIVATE permulearn::experiments)
