#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels/kernels.hpp"

extern "C" {
const metamerism::detail::Kernels* metamerism_kernels_baseline();
const metamerism::detail::Kernels* metamerism_kernels_avx2();
const metamerism::detail::Kernels* metamerism_kernels_avx512();
}

namespace metamerism::detail {
namespace {

const Kernels& choose() {
  const char* wanted = std::getenv("METAMERISM_KERNEL");  // NOLINT(concurrency-mt-unsafe)
  const bool any = wanted == nullptr || *wanted == '\0';
  const Kernels* chosen = nullptr;
  std::string names;
  for (const Kernels* variant : runnable_kernels()) {
    if (variant == nullptr) break;
    if (any || std::string(variant->name) == wanted) chosen = variant;
    names += std::string(" ") + variant->name;
  }
  if (chosen == nullptr) {
    throw std::invalid_argument("METAMERISM_KERNEL must be one that this CPU runs:" + names);
  }
  return *chosen;
}

}  // namespace

std::array<const Kernels*, 4> runnable_kernels() {
  std::array<const Kernels*, 4> found{metamerism_kernels_baseline()};
#ifdef METAMERISM_X86_VARIANTS
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    found[1] = metamerism_kernels_avx2();
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
      found[2] = metamerism_kernels_avx512();
    }
  }
#endif
  return found;
}

const Kernels& kernels() {
  static const Kernels& chosen = choose();
  return chosen;
}

}  // namespace metamerism::detail
