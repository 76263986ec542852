# Eigen3::Eigen and Qhull::qhull_r. A Python build takes them from PyPI, or downloads their source
# where PyPI has no copy. A C++ build takes the system's.
find_package(Threads REQUIRED)
if(SKBUILD AND WIN32)
  set(METAMERISM_DOWNLOAD ON CACHE BOOL "")
endif()
option(METAMERISM_DOWNLOAD "Download Eigen and Qhull instead of finding them" OFF)

if(METAMERISM_DOWNLOAD)
  include(FetchContent)
  # Neither project's own CMake files are run: SOURCE_SUBDIR names a folder that has none.
  FetchContent_Declare(eigen SOURCE_SUBDIR none
    URL https://gitlab.com/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz
    URL_HASH SHA256=8586084f71f9bde545ee7fa6d00288b264a2b7ac3607b974e54d13e7162c1c72)
  FetchContent_Declare(qhull SOURCE_SUBDIR none
    URL https://github.com/qhull/qhull/archive/v8.0.2/qhull-8.0.2.tar.gz
    URL_HASH SHA256=8774e9a12c70b0180b95d6b0b563c5aa4bea8d5960c15e18ae3b6d2521d64f8b)
  FetchContent_MakeAvailable(eigen qhull)
  add_library(Eigen3::Eigen INTERFACE IMPORTED)
  target_include_directories(Eigen3::Eigen INTERFACE "${eigen_SOURCE_DIR}")
  file(GLOB qhull_sources "${qhull_SOURCE_DIR}/src/libqhull_r/*.c")
  add_library(metamerism_qhull STATIC ${qhull_sources})
  target_include_directories(metamerism_qhull SYSTEM PUBLIC "${qhull_SOURCE_DIR}/src")
  set_target_properties(metamerism_qhull PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
  add_library(Qhull::qhull_r ALIAS metamerism_qhull)
elseif(SKBUILD)
  foreach(name eigen qhull)
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -c
              "import importlib.metadata as m; print(m.distribution('cmeel-${name}').locate_file('cmeel.prefix'))"
      OUTPUT_VARIABLE ${name}_prefix OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
  endforeach()
  # Each isolated build has a new prefix, and a plain search would take the system's copies.
  unset(Eigen3_DIR CACHE)
  unset(Qhull_DIR CACHE)
  find_package(Eigen3 REQUIRED CONFIG PATHS "${eigen_prefix}" NO_DEFAULT_PATH)
  find_package(Qhull REQUIRED CONFIG PATHS "${qhull_prefix}" NO_DEFAULT_PATH)
else()
  if(NOT TARGET Eigen3::Eigen)
    find_package(Eigen3 REQUIRED CONFIG)
  endif()
  if(NOT TARGET Qhull::qhull_r)
    find_package(Qhull REQUIRED CONFIG)
  endif()
endif()
