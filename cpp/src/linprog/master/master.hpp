// The master program of column generation (Dantzig and Wolfe, 1960): among the weighted means of
// some reflectances whose first colour is within a tolerance of z, maximise cost . second colour.
// It has n + 1 rows, however many wavelengths and columns there are.
#pragma once

#include <cstdint>
#include <vector>

#include "base/point.hpp"

namespace metamerism::detail {

using FirstColour = std::array<double, kMaxConstraints>;
using JointColour = std::array<double, kMaxJoint>;

// One reflectance.
struct MasterColumn {
  FirstColour miss;  // its first colour less z
  Point second;
  JointColour normal;  // along which it is the farthest allowed, and so can be made again
};

// Where the miss of the mean stands in one channel. At even values it is a basic variable.
enum MissPlace : std::int8_t { kBelow = -2, kAtLower, kWithin, kAtUpper, kAbove };

// A weighted mean, as a basis of the program.
struct Mean {
  std::vector<MasterColumn> columns;
  // Each basic variable is the weight of a column, or, as -1 - c, the miss in channel c.
  std::array<int, kMaxConstraints + 1> basic{};
  std::array<double, kMaxConstraints + 1> values{};
  std::array<MissPlace, kMaxConstraints> places{};
};

struct MasterProgram {
  int n;
  FirstColour tolerance;
  Point cost;
  // To find a first mean: a miss may pass the tolerance, at a cost of 1 for each unit.
  bool elastic;
  // A pivot under this share of the largest may be rounding alone.
  double least_pivot;
};

struct MasterOptimum {
  FirstColour dual;    // y
  FirstColour excess;  // of the mean's miss over the tolerance
  Point second;
  double noise;  // in the columns' gains, if that made the method stall
  int pivots;    // negative if the method broke down
};

// The mean of just this column, for an elastic program.
Mean single_column(const MasterProgram& program, const MasterColumn& column);

// Improves the mean until none of its columns can do so further.
MasterOptimum improve(const MasterProgram& program, Mean& mean);

// The latest columns that are not basic often serve a neighbouring cost. More only slow the
// pricing.
constexpr int kSpareColumns = 3;

// Drops all but the basic and the spare columns, and moves any miss that is beyond the tolerance
// onto it.
void keep_basic(const MasterProgram& program, Mean& mean);

}  // namespace metamerism::detail
