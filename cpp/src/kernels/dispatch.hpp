// Runs each vector loop in the best instruction set that the CPU has.
//
// A layer lists its loops in a struct of function pointers, and defines them in a file named
// *.simd.cpp, which the build compiles once for each instruction set. kernels<Struct>() then gives
// the chosen copy.
#pragma once

#include <cstdint>
#include <vector>

namespace metamerism::detail {

enum class InstructionSet : std::uint8_t { kBaseline, kAvx2, kAvx512 };

const char* name_of(InstructionSet set);
// All that this CPU runs, slowest first.
std::vector<InstructionSet> runnable_instruction_sets();
// The best of them, or the one that METAMERISM_KERNEL names.
InstructionSet chosen_instruction_set();

template <class Kernels>
const Kernels& kernels() {
  static const Kernels kChosen = [] {
    [[maybe_unused]] const InstructionSet set = chosen_instruction_set();
#ifdef METAMERISM_X86_VARIANTS
    using enum InstructionSet;
    if (set == kAvx512) return Kernels::template compiled_for<kAvx512>();
    if (set == kAvx2) return Kernels::template compiled_for<kAvx2>();
#endif
    return Kernels::template compiled_for<InstructionSet::kBaseline>();
  }();
  return kChosen;
}

}  // namespace metamerism::detail
