// Matrices, errors, and control over a running call.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <functional>
#include <stdexcept>

#if defined(METAMERISM_STATIC)
#define METAMERISM_API
#elif !defined(_WIN32)
#define METAMERISM_API __attribute__((visibility("default")))
#elif defined(METAMERISM_BUILD)
#define METAMERISM_API __declspec(dllexport)
#else
#define METAMERISM_API __declspec(dllimport)
#endif

namespace metamerism {

// DontAlign: Eigen's aligned allocator depends on -march, and the caller's may differ from ours.
template <class T>
using Table = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor | Eigen::DontAlign>;
template <class T>
using Column = Eigen::Matrix<T, Eigen::Dynamic, 1, Eigen::DontAlign>;

using Matrix = Table<double>;
using Vector = Column<double>;
using MatrixView = Eigen::Ref<const Matrix>;  // any Eigen matrix converts to this
using VectorView = Eigen::Ref<const Vector>;

/// No allowed reflectance gives the colour. Other bad input throws std::invalid_argument itself.
class METAMERISM_API OutsideSolidError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A result failed its own check and was withheld.
class METAMERISM_API NumericalError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Control {
  /// 0 is every core. No result depends on it.
  int threads = 0;
  /// Called on the calling thread, about 20 times a second, with the share of the work done.
  /// Throw from it to stop the call.
  std::function<void(double)> progress;
};

}  // namespace metamerism
