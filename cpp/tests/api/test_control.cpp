#include <future>

#include "check.hpp"

namespace {

namespace mm = metamerism;

mm::Control on(int threads) { return {threads, nullptr}; }

void concurrent_calls() {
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
    for (auto& call : calls) check(call.get(), "the same body on any threads");
  }
}

void batches() {
  const mm::Matrix a = bells(40, 1);
  const mm::Mismatch pair(a, bells(40, 17));
  mm::Vector levels(6);
  levels << 0.2, 0.5, 2, 0.2, 0, 0.7;
  const mm::Matrix colours = levels.lazyProduct(a.colwise().sum());
  for (const mm::Method& method : every_method()) {
    const mm::Measurements table = pair.measure(colours, method, on(3));
    check(table.inside.count() == 5 && std::isnan(table.volume[2]), "one is outside");
    for (const int i : {0, 1, 3, 4, 5}) {
      check(table.volume[i] == pair.body(colours.row(i), method).volume(), "as body gives");
    }
  }
}

void stopping() {
  struct Stop : std::exception {};
  const mm::Matrix a = bells(40, 1);
  const mm::Vector z = 0.4 * a.colwise().sum();
  const mm::Mismatch pair(a, bells(40, 17));
  const mm::Control stop{3, [](double /*share*/) { throw Stop(); }};
  constexpr std::int64_t kEndless = 10'000'000'000;
  for (const mm::Method& method : std::vector<mm::Method>{mm::LP{kEndless}, mm::HalfSpace{kEndless},
                                                          mm::FiveTransition{kEndless}}) {
    check(throws<Stop>([&] { return pair.body(z, method, stop); }), "a call stops");
    check(throws<Stop>([&] { return pair.measure(z.transpose(), method, stop); }),
          "so does a batch");
  }
  check(pair.body(z, mm::HalfSpace{1000}).volume() > 0, "and the pair still works");
}

}  // namespace

Tests control_tests() {
  return {{"concurrent calls", concurrent_calls}, {"batches", batches}, {"stopping", stopping}};
}
