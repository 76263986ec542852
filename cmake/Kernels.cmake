# Compiles the *.simd.cpp files for each instruction set, and lists all the core's objects in
# `metamerism_core`, in the order in which they must be linked.
#
# The linker keeps one copy of each inline function, and must not give slower code a copy that uses
# AVX. The kernels and Eigen have a namespace for each instruction set, so they share nothing. Of
# the other inline functions every linker keeps the first, so the slowest code is listed first.
include(CheckCXXSourceCompiles)
include(CheckCXXCompilerFlag)

function(metamerism_variant name)
  set(target metamerism_${name})
  add_library(${target} OBJECT ${vector_sources})
  metamerism_compile(${target})
  target_compile_definitions(${target} PRIVATE METAMERISM_INSTRUCTION_SET=k${name} EIGEN_NO_IO)
  if(ARGN)
    target_compile_definitions(${target} PRIVATE Eigen=Eigen${name})
  endif()
  set_target_properties(${target} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  metamerism_flags(${target} -ffp-contract=fast -fno-lto ${ARGN})
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;-Wno-uninitialized;-Wno-psabi>")
  set(kernel_targets ${kernel_targets} ${target} PARENT_SCOPE)
  set(metamerism_core ${metamerism_core} $<TARGET_OBJECTS:${target}> PARENT_SCOPE)
endfunction()

set(metamerism_core $<TARGET_OBJECTS:metamerism_objects>)
metamerism_variant(Baseline)

# The compiler is asked, as it knows what it is compiling for.
check_cxx_source_compiles("
  #if !defined(__x86_64__) || !(defined(__GNUC__) || defined(__clang__))
  #error
  #endif
  int main() {}" METAMERISM_X86)
set(variants ${METAMERISM_X86})
if(METAMERISM_X86 AND WIN32 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC does not align the stack for AVX on Windows (its bug 54412).
  set(unaligned -Wa,-muse-unaligned-vector-move)
  check_cxx_compiler_flag(${unaligned} METAMERISM_UNALIGNED_MOVES)
  set(variants ${METAMERISM_UNALIGNED_MOVES})
endif()
if(variants)
  metamerism_variant(Avx2 -mavx2 -mfma -mbmi ${unaligned})
  if(METAMERISM_EMULATE_AVX512)
    metamerism_variant(Avx512 -mavx2 -mfma -mbmi ${unaligned})
    metamerism_flags(metamerism_Avx512 "--include=${PROJECT_SOURCE_DIR}/cpp/tests/avx512_stand_ins.hpp")
    set_property(SOURCE cpp/src/kernels/dispatch.cpp APPEND PROPERTY COMPILE_DEFINITIONS METAMERISM_EMULATE_AVX512)
  else()
    metamerism_variant(Avx512 -mavx512f -mavx512dq -mavx512vl -mfma -mbmi ${unaligned})
  endif()
  target_compile_definitions(metamerism_objects PUBLIC METAMERISM_X86_VARIANTS)
endif()
