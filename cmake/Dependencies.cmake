# Eigen3::Eigen and Qhull::qhull_r. A Python build takes them from PyPI, or downloads their source
# where PyPI has no copy. A C++ build takes the system's.
find_package(Threads REQUIRED)
option(METAMERISM_DOWNLOAD "Download Eigen and Qhull instead of finding them" OFF)

if(SKBUILD AND NOT METAMERISM_DOWNLOAD)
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
