#include "kernels/dispatch.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

#ifdef METAMERISM_X86_VARIANTS
#include <cpuid.h>
#endif

namespace metamerism::detail {
namespace {

// The processor is asked directly: __builtin_cpu_supports needs a library that clang-cl lacks.
#ifdef METAMERISM_X86_VARIANTS
bool has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

struct Features {
  unsigned basic = 0;
  unsigned extended = 0;
  unsigned saved_registers = 0;  // those that the operating system keeps between threads
};

Features cpu_features() {
  Features found;
  unsigned unused = 0;
  __get_cpuid(1, &unused, &unused, &found.basic, &unused);
  __get_cpuid_count(7, 0, &unused, &found.extended, &unused, &unused);
  if (has_all(found.basic, bit_OSXSAVE))
    __asm__ volatile("xgetbv" : "=a"(found.saved_registers), "=d"(unused) : "c"(0));
  return found;
}

bool runs_avx2() {
  constexpr unsigned kRegistersTo256Bits = 0x06;
  const Features cpu = cpu_features();
  return has_all(cpu.basic, bit_AVX | bit_FMA | bit_POPCNT) &&
         has_all(cpu.extended, bit_AVX2 | bit_BMI) &&
         has_all(cpu.saved_registers, kRegistersTo256Bits);
}

// macOS turns the wide registers on only at their first use, and so gets AVX2.
bool runs_avx512() {
#ifdef METAMERISM_EMULATE_AVX512
  return true;
#endif
  constexpr unsigned kRegistersTo512Bits = 0xe6;
  const Features cpu = cpu_features();
  return has_all(cpu.extended, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL) &&
         has_all(cpu.saved_registers, kRegistersTo512Bits);
}
#endif

InstructionSet choose() {
  const std::vector<InstructionSet> runnable = runnable_instruction_sets();
  const char* wanted = std::getenv("METAMERISM_KERNEL");  // NOLINT(concurrency-mt-unsafe)
  if (wanted == nullptr || *wanted == '\0') return runnable.back();
  std::string names;
  for (const InstructionSet set : runnable) {
    if (std::string(name_of(set)) == wanted) return set;
    names += std::string(" ") + name_of(set);
  }
  throw std::invalid_argument("METAMERISM_KERNEL must be one that this CPU runs:" + names);
}

}  // namespace

const char* name_of(InstructionSet set) {
  if (set == InstructionSet::kAvx512) return "avx512";
  if (set == InstructionSet::kAvx2) return "avx2";
#ifdef __ARM_NEON
  return "neon";
#else
  return "baseline";
#endif
}

std::vector<InstructionSet> runnable_instruction_sets() {
  std::vector<InstructionSet> found{InstructionSet::kBaseline};
#ifdef METAMERISM_X86_VARIANTS
  if (runs_avx2()) {
    found.push_back(InstructionSet::kAvx2);
    if (runs_avx512()) found.push_back(InstructionSet::kAvx512);
  }
#endif
  return found;
}

InstructionSet chosen_instruction_set() {
  static const InstructionSet kChosen = choose();
  return kChosen;
}

}  // namespace metamerism::detail
