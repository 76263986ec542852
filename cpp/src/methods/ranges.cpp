#include "methods/ranges.hpp"

#include "base/tolerances.hpp"
#include "geometry/neighbours.hpp"
#include "linprog/bounded/simplex.hpp"

namespace metamerism::detail {
namespace {

// In units of each channel's size: the most that rounding may have moved the end of a range.
constexpr double kMostRangeError = 1e-6;

// The ends of a flat body may cross by rounding.
Vector in_order(Vector ends) {
  for (int i = 0; i < ends.size(); i += 2) {
    if (ends[i] > ends[i + 1]) std::swap(ends[i], ends[i + 1]);
  }
  return ends;
}

// The linear programs of a slice, which keep their bases from one colour to the next.
class ChannelPrograms {
 public:
  explicit ChannelPrograms(const Slice& slice)
      : generators_(*slice.generators),
        channels_(slice.back.transpose()),
        directions_(Matrix::Zero(2 * channels_.rows(), channels_.cols())),
        bases_(directions_.rows(), generators_.cold_basis()) {
    for (int i = 0; i < directions_.rows(); ++i) {
      const Vector channel = channels_.row(i / 2);
      if (!channel.isZero(0))
        directions_.row(i) = (i % 2 == 0 ? -1 : 1) * channel.stableNormalized();
    }
  }

  Vector ends(const Vector& z, const Vector& origin) {
    Vector ends(directions_.rows());
    for (int i = 0; i < ends.size(); ++i) {
      ends[i] = origin[i / 2];
      if (directions_.row(i).isZero(0)) continue;
      const Optimum optimum = maximise(generators_, z, directions_.row(i).data(), bases_[i]);
      bases_[i] = optimum.basis;
      ends[i] += channels_.row(i / 2).dot(vec(optimum.point).head(generators_.d()));
    }
    return in_order(std::move(ends));
  }

 private:
  const Generators& generators_;
  Matrix channels_;    // in the slice's coordinates
  Matrix directions_;  // two for each channel
  std::vector<Basis> bases_;
};

// Empty if rounding hides any of them.
Vector ranges_among(const Metamers& metamers, const Vector& units, const Context& context) {
  Vector ends(2 * units.size());
  for (int i = 0; i < ends.size(); ++i) {
    Point cost{};
    cost[i / 2] = i % 2 == 0 ? -1 : 1;
    const auto extreme = metamers.maximise(cost, {}, 0, context);
    if (!(extreme->error <= kMostRangeError)) return {};
    ends[i] = units[i / 2] * extreme->second[i / 2];
  }
  return in_order(ends);
}

}  // namespace

Vector ranges_in_box(const Box& box, const Vector& colour) {
  const std::optional<Slice> slice = box.slice(colour);
  return slice ? ChannelPrograms(*slice).ends(slice->z, slice->origin) : Vector();
}

// On the very edge of those allowed, multipliers
// have no bound, and so say nothing of the error. The colour's own rounding is then allowed for.
Vector narrowed_ranges(const Narrowed& narrowed, const Vector& colour, const Context& context) {
  auto [metamers, target] = narrowed.metamers_of(colour, context);
  if (!metamers) return {};
  for (const double rounding : {0.0, kColourRounding, kOutside, 4 * kOutside}) {
    try {
      if (rounding > 0)
        metamers =
            narrowed.set->metamers_of({target.z, target.tolerance.array() + rounding}, context);
      if (!metamers) continue;
      Vector ends = ranges_among(*metamers, narrowed.systems.second_units(), context);
      if (ends.size() > 0) return ends;
    } catch (const NumericalError&) {  // NOLINT(bugprone-empty-catch): more room may mend it
    }
  }
  throw NumericalError("rounding hides the range");
}

std::vector<Eigen::Index> ranges_well_inside(const Box& box, const Sieve& sieve,
                                             const Matrix& colours, Eigen::Ref<Matrix> ends,
                                             const Context& context) {
  const Pair& pair = box.pair();
  const Reduction& reduction = pair.reduction();
  const Matrix rests = box.less_corner(colours);
  // A colour is well inside if it is still inside after a move away from the centre.
  const Eigen::RowVectorXd centre = pair.white() / 2;
  const std::vector<Verdict> verdicts =
      sieve.sift(((rests.rowwise() - centre) / (1 - 2 * kShallow)).rowwise() + centre);
  const Matrix z = rests.lazyProduct(reduction.first_map);

  constexpr int kAxes = kMaxSecond - 1;  // the last entry of a point is its row
  std::vector<Point> inside;
  std::vector<Eigen::Index> left;
  for (Eigen::Index i = 0; i < colours.rows(); ++i) {
    if (verdicts[i] == Verdict::kInside) {
      Point& point = inside.emplace_back(Point{0, 0, 0, static_cast<double>(i)});
      std::copy_n(z.row(i).data(), std::min<Eigen::Index>(z.cols(), kAxes), point.begin());
    } else if (colours.row(i).allFinite()) {
      left.push_back(i);
    }
  }
  put_neighbours_together(inside, kAxes);

  ChannelPrograms programs(plain_slice(pair, pair.white()));
  Eigen::Index before = -1;
  for (const Point& point : inside) {
    const auto i = static_cast<Eigen::Index>(point[kAxes]);
    if (before >= 0 && colours.row(i) == colours.row(before)) {
      ends.row(i) = ends.row(before);
      continue;
    }
    context.poll();
    const Vector rest = rests.row(i);
    try {
      ends.row(i) =
          programs.ends(colour_of(rest, reduction.first_map),
                        colour_of(rest, reduction.regression) + box.corner().tail(pair.m()));
      before = i;
    } catch (const NumericalError&) {
      left.push_back(i);
    }
  }
  return left;
}

}  // namespace metamerism::detail
