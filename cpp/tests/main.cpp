#include <iostream>

#include "check.hpp"

int main() {
  int passed = 0;
  int failed = 0;
  for (const auto group : {body_tests, control_tests}) {
    for (const auto& [name, test] : group()) {
      try {
        test();
        ++passed;
      } catch (const std::exception& error) {
        std::cout << name << ": " << error.what() << '\n';
        ++failed;
      }
    }
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return failed == 0 ? 0 : 1;
}
