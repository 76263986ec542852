// The sizes that the library accepts.
#pragma once

#include <cstdint>

namespace metamerism::detail {

constexpr int kMaxWavelengths = 20'000;
constexpr int kMaxExactWavelengths = 2'000;
constexpr int kMaxFirst = 12;
constexpr int kMaxSecond = 4;
constexpr int kMaxExactSecond = 3;
constexpr int kMaxJoint = kMaxFirst + kMaxSecond;
constexpr int kMaxMixtures = 200'000;
constexpr std::int64_t kMaxSamples = 10'000'000'000;
constexpr double kMinRtol = 1e-8;  // some times the padding of the bounds

}  // namespace metamerism::detail
