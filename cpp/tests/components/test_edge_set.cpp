#include <set>

#include "base/random.hpp"
#include "methods/exact/edge_set.hpp"
#include "systems.hpp"

namespace metamerism::detail {
namespace {

TEST_CASE("the edge set agrees with std::set") {
  // The second kind of name crowds into the last slots, so that probes wrap around.
  for (const std::uint64_t crowding : {0x0U, 0xfff8U}) {
    const auto name = [&](std::uint64_t i) { return random_bits(1, i) | crowding; };
    constexpr int kNames = 300;
    EdgeSet edges;
    std::set<std::uint64_t> expected;
    for (int step = 0; step < 5000; ++step) {
      const std::uint64_t toggled = name(random_bits(2, step) % kNames);
      const bool absent = expected.erase(toggled) == 0;
      if (absent) expected.insert(toggled);
      REQUIRE(edges.toggle(toggled) == absent);
    }
    for (int i = 0; i < kNames; ++i) CHECK(edges.contains(name(i)) == expected.contains(name(i)));
    CHECK_FALSE(edges.empty());
    for (const std::uint64_t left : expected) edges.toggle(left);
    CHECK(edges.empty());
  }
}

}  // namespace
}  // namespace metamerism::detail
