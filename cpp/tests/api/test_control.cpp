#include <future>

#include "systems.hpp"

namespace {

mm::Control on(int threads) { return {threads, nullptr}; }

TEST_CASE("concurrent calls give the same body on any threads") {
  const mm::Matrix a = bells(40, 1);
  const mm::Vector z = 0.4 * a.colwise().sum();
  const mm::Mismatch pair(a, bells(40, 17));
  for (const mm::Method& method : every_method()) {
    const mm::Body shared = mm::Mismatch(a, bells(40, 17)).body(z, method, on(1));
    std::vector<std::future<bool>> calls;
    for (int threads = 1; threads <= 4; ++threads) {
      calls.push_back(std::async(std::launch::async, [&, threads] {
        const mm::Body body = pair.body(z, method, on(threads));
        return body.volume() == shared.volume() && body.mesh().vertices == shared.mesh().vertices;
      }));
    }
    for (auto& call : calls) CHECK(call.get());
  }
}

TEST_CASE("measure gives what body gives") {
  const mm::Matrix a = bells(40, 1);
  const mm::Mismatch pair(a, bells(40, 17));
  mm::Vector levels(6);
  levels << 0.2, 0.5, 2, 0.2, 0, 0.7;
  const mm::Matrix colours = levels.lazyProduct(a.colwise().sum());
  for (const mm::Method& method : every_method()) {
    const mm::Measurements table = pair.measure(colours, method, on(3));
    CHECK(table.inside.count() == 5);
    CHECK(std::isnan(table.volume[2]));
    for (const int i : {0, 1, 3, 4, 5}) {
      CHECK(table.volume[i] == pair.body(colours.row(i), method).volume());
    }
  }
}

TEST_CASE("a call stops when its progress throws") {
  struct Stop : std::exception {};
  const mm::Matrix a = bells(40, 1);
  const mm::Vector z = 0.4 * a.colwise().sum();
  const mm::Mismatch pair(a, bells(40, 17));
  const mm::Control stop{3, [](double /*share*/) { throw Stop(); }};
  constexpr std::int64_t kEndless = 10'000'000'000;
  for (const mm::Method& method : std::vector<mm::Method>{mm::LP{kEndless}, mm::HalfSpace{kEndless},
                                                          mm::FiveTransition{kEndless}}) {
    CHECK_THROWS_AS(static_cast<void>(pair.body(z, method, stop)), Stop);
    CHECK_THROWS_AS(static_cast<void>(pair.measure(z.transpose(), method, stop)), Stop);
  }
  CHECK(pair.body(z, mm::HalfSpace{1000}).volume() > 0);
}

}  // namespace
