#pragma once

#include "metamerism/types.hpp"

namespace metamerism {

/// Which reflectances count as metamers, for q wavelengths. An empty member sets no limit of its
/// own.
struct Allowed {
  /// (q) each: the least and the most of a reflectance, within 0 to 1.
  Vector lower;
  Vector upper;
  /// (q, d): only linear combinations of its columns. For Adaptive and LP.
  Matrix basis;
  /// (q - 1): the largest change from each wavelength to the next. For Adaptive and LP.
  Vector max_step;
  /// (k, q): only weighted means of its rows, of which there may be 200,000. For Adaptive, LP and
  /// Exact, and with none of the members above.
  Matrix mixtures;
  /// (n): how far the first colour may be off in each channel. Not for FiveTransition.
  Vector tolerance;
};

}  // namespace metamerism
