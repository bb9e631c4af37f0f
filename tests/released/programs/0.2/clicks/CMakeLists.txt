cmake_minimum_required(VERSION 3.22)
project(clicks LANGUAGES CXX)

find_package(permulearn REQUIRED)
add_library(clicks MODULE plugin.cpp)
target_link_libraries(clicks PRIVATE permulearn::experiments)
