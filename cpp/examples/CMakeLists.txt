cmake_minimum_required(VERSION 3.24)
project(metamerism_example LANGUAGES CXX)

# Or, with a copy of the source: add_subdirectory(metamerism)
find_package(metamerism REQUIRED)

add_executable(grey grey.cpp)
target_link_libraries(grey PRIVATE metamerism::metamerism)
