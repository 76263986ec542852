add_executable(metamerism_tests test_bodies.cpp test_control.cpp main.cpp)
target_link_libraries(metamerism_tests PRIVATE metamerism::metamerism Threads::Threads)
add_test(NAME metamerism COMMAND metamerism_tests)
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=address")
  # The other kernels' loads and stores need checking too.
  add_test(NAME metamerism_baseline COMMAND metamerism_tests)
  set_tests_properties(metamerism_baseline PROPERTIES ENVIRONMENT METAMERISM_KERNEL=baseline)
endif()
