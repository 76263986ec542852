// The one question that the inner methods ask of a body: its support function, which is the largest
// k . x over the body, for a direction k.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/context.hpp"
#include "linprog/bounded/pivot.hpp"
#include "problem/shape.hpp"

namespace metamerism::detail {

// What an oracle keeps of an answer, to start from and to make its reflectance. Each has its own
// kind.
struct Solution {};

struct Support {
  Point direction;  // a unit vector
  Point point;      // in the body
  double bound;     // on direction . x, over the whole body
  // How far rounding may have moved the point or the bound along the direction. It is 0 where that
  // is always too little to matter.
  double error = 0;
  // For any other first colour, the bound moves by this times the change.
  Slope dual{};
  std::shared_ptr<const Solution> solution = nullptr;
  // The simplex of a slice needs only these, which spares it an allocation.
  Basis start{};
  Basis basis{};
};

struct Query {
  Point direction;
  // Answers for similar directions, the nearest first; then null.
  std::array<const Support*, kMaxSecond> near{};
  // The gap between the point and the bound that is good enough.
  double slack = 0;
};

// Among the first d answers that the query lists.
void put_nearest_first(Query& query, int d);

// The weights with which d nearby directions add up to the query's, or zeros.
Eigen::Vector4d weights_of(const Query& query, int d);

// Another LP solver than the built-in ones: from the cost of each wavelength to the best
// reflectance and a bound on its cost.
using Maximise = std::function<std::pair<Vector, double>(const Vector& cost)>;

// How far such a solver's metamer may miss a constraint: ten times what HiGHS can be asked for.
constexpr double kSolverMiss = 1e-9;
[[noreturn]] void throw_not_a_metamer();

class Oracle {
 public:
  virtual ~Oracle() = default;

  [[nodiscard]] virtual int dimension() const = 0;
  [[nodiscard]] virtual Support support(const Query& query) const = 0;
  // Whether an answer takes tens of microseconds and a kilobyte, and not a tenth of that.
  [[nodiscard]] virtual bool heavy() const = 0;
  // About the fewest vertices that a curved body of its kind has, or 0 if that is not known.
  [[nodiscard]] virtual double usual_vertices() const { return 0; }

  // A shape with these points and their reflectances, still to be measured.
  [[nodiscard]] Shape shape_of(std::vector<Support> supports) const;

 protected:
  using WriteReflectance = std::function<void(const Support&, double*)>;
  // It must outlive the oracle.
  [[nodiscard]] virtual WriteReflectance reflectance_writer() const = 0;
};

// d + 1 points that span the body. Each is within `slack` of being extreme.
std::vector<Support> spanning_simplex(const Oracle& oracle, double slack = 0);

// The mean of those.
Point point_inside(const Oracle& oracle);

std::vector<Point> points_of(const std::vector<Support>& supports);

}  // namespace metamerism::detail
