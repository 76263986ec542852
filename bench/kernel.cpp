// The share of one core's arithmetic peak that the P S kernel reaches. The peak is measured in the
// same run, by a loop of nothing but independent multiply-adds.
//
//   c++ -std=c++20 -O3 -march=native -DNDEBUG -DMETAMERISM_INSTRUCTION_SET=kBaseline -Icpp/include
//       -Icpp/src -I/usr/include/eigen3 bench/kernel.cpp cpp/src/kernels/products.simd.cpp
#include <chrono>
#include <cstdio>

#include "kernels/products.hpp"
#include "kernels/simd.hpp"

namespace {

using namespace metamerism::detail;

template <class Task>
double seconds(const Task& task) {
  const auto start = std::chrono::steady_clock::now();
  task();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

constexpr int kChains = 12;
constexpr int kSteps = 100'000;

[[gnu::noinline]] float multiply_add(float seed) {
  kernel::Pack<float> sums[kChains];
  for (int i = 0; i < kChains; ++i) sums[i] = kernel::broadcast(seed + static_cast<float>(i));
  for (int step = 0; step < kSteps; ++step) {
    for (auto& sum : sums) sum = sum * 0.5F + seed;
  }
  for (int i = 1; i < kChains; ++i) sums[0] += sums[i];
  return kernel::fold<float>(sums[0], kernel::kAdd);
}

}  // namespace

int main() try {
  constexpr int kNormals = 8192;
  constexpr int kWavelengths = 401;
  Aligned<float> normals(6 * kNormals);
  Aligned<float> generators(6 * 512);
  Aligned<float> offsets(kNormals);
  const auto products = ProductKernels::compiled_for<kernel::kThisSet>();
  products.gaussian(1, 6 * kNormals, normals.data());
  products.gaussian(2, 6 * 512, generators.data());

  double peak = 0;
  double reached = 0;
  volatile float sink = 1;
  for (int round = 0; round < 2000; ++round) {
    const double loop = seconds([&] { sink = multiply_add(sink) * 1e-9F + 1; });
    const double product = seconds([&] {
      products.float32_offsets({normals.data(), kNormals, 6, kNormals},
                               {generators.data(), kWavelengths, 6}, offsets.data());
      sink = offsets[round];
    });
    peak = std::max(peak, 2e-9 * kSteps * kChains * kernel::kLanes<float> / loop);
    // 6 products, 5 sums, a threshold and a sum: 13 operations in 8 instructions.
    reached = std::max(reached, 13e-9 * kNormals * kWavelengths / product);
  }
  std::printf(
      "%d lanes: %.0f of %.0f GFLOP/s in float, %.0f%% (the ceiling for this mix is 81%%)\n",
      kernel::kLanes<float>, reached, peak, 100 * reached / peak);
  return 0;
} catch (const std::exception&) {
  return 1;
}
