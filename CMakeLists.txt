cmake_minimum_required(VERSION 3.24)
project(metamerism VERSION 0.3.0 LANGUAGES C CXX)

option(METAMERISM_TESTS "Build the C++ tests" OFF)
option(METAMERISM_EMULATE_AVX512 "Run the AVX-512 kernels slowly on AVX2, to test them" OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release)
endif()

if(SKBUILD)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
endif()
include(cmake/Dependencies.cmake)

# Adds options in GCC's spelling. clang-cl takes them behind a prefix, and MSVC not at all.
function(metamerism_flags target)
  if(MSVC AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    list(TRANSFORM ARGN PREPEND "/clang:")
  elseif(MSVC)
    return()
  endif()
  target_compile_options(${target} PRIVATE ${ARGN})
endfunction()

# What every part of the core is compiled with.
function(metamerism_compile target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/cpp/include"
                                               "${PROJECT_SOURCE_DIR}/cpp/src")
  target_link_libraries(${target} PRIVATE Eigen3::Eigen)
  target_compile_definitions(${target} PRIVATE EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE
                             $<IF:$<BOOL:${SKBUILD}>,METAMERISM_STATIC,METAMERISM_BUILD>)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_SCAN_FOR_MODULES OFF
                        CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(MSVC)
    target_compile_options(${target} PRIVATE /bigobj /fp:precise /utf-8)
    # Or std::mutex faults in a process that has already loaded an older msvcp140.dll.
    target_compile_definitions(${target} PRIVATE _DISABLE_CONSTEXPR_MUTEX_CONSTRUCTOR)
  else()
    target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${MINGW}>:-Wa,-mbig-obj>)
  endif()
  # Error bounds and NaN markers need IEEE arithmetic, whatever flags a parent project sets.
  metamerism_flags(${target} -fno-fast-math -fno-math-errno)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/src/*.cpp)
set(vector_sources ${sources})
list(FILTER vector_sources INCLUDE REGEX "[.]simd[.]cpp$")
list(REMOVE_ITEM sources ${vector_sources})
add_library(metamerism_objects OBJECT ${sources})
metamerism_compile(metamerism_objects)
target_link_libraries(metamerism_objects PUBLIC Qhull::qhull_r Threads::Threads)
# Double-double arithmetic breaks if a product and a sum are fused.
metamerism_flags(metamerism_objects -ffp-contract=off)
set_source_files_properties(cpp/src/geometry/intersection.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)  # macros
include(cmake/Kernels.cmake)
# Most of the compile time is Eigen's templates, which the files of a batch instantiate only once.
# Larger batches are slower again, as GCC's time grows with the square of their size.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set_target_properties(metamerism_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 8)
  target_precompile_headers(metamerism_objects PRIVATE <Eigen/Geometry> <algorithm> <functional>
                            <memory> <mutex> <optional> <span> <variant> <vector>)
  set_target_properties(${kernel_targets} PROPERTIES UNITY_BUILD ON)
endif()

if(SKBUILD)
  include(cmake/Extension.cmake)
else()
  include(cmake/Library.cmake)
endif()

if(METAMERISM_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
