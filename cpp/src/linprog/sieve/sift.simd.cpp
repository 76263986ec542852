// Newton's method, with one point in each lane. For a normal y, let s_j = y . g_j / |g_j| and
// t_j = s_j / sqrt(1 + s_j^2), which is always within bounds. If x is inside, some y makes the sum
// of t_j g_j equal to x. If it is outside, y grows without end, and soon separates it.
//
// The steps need no guarantees, since either answer is checked by a sum of its own.
#include "linprog/sieve/sift.hpp"

#include "kernels/simd.hpp"

namespace metamerism::detail {
namespace METAMERISM_KERNELS {

// Width channels, or 0 for a number that is known only at run time.
template <class T, int Width>
class Sifter {
 public:
  Sifter(const Zonotope<T>& zonotope, const SiftedPoints<T>& block, int first)
      : zonotope_(zonotope) {
    for (int c = 0; c < width(); ++c) {
      point_[c] = load(&block.points[c][first]);
      normal_[c] = load(&block.normals[c][first]);
    }
  }

  [[nodiscard]] unsigned separated() const {
    P support{};
    for (int j = 0; j < zonotope_.directions.count; ++j) {
      const P s = along(normal_, j);
      support += zonotope_.lengths[j] * flip_by<T>(s, s);
    }
    return lanes_above(clearance(support), P{});
  }

  Sifted search(int most_steps, T* scratch) {
    constexpr unsigned kAll = (1U << static_cast<unsigned>(kLanes<T>)) - 1;
    Sifted found;
    for (int i = 0; i < most_steps && (found.reached | found.separated) != kAll; ++i) {
      P step[kMost];
      const P clear = clearance(newton_step(step, scratch));
      found.separated |= lanes_above(clear, P{});
      found.reached |= reached_by(step, scratch);
      // A step that more than doubles the normal tends to overshoot.
      const P share = kMin(broadcast(T{1}), (1 + length(normal_)) / length(step));
      for (int c = 0; c < width(); ++c)
        normal_[c] = clear > 0 ? normal_[c] : normal_[c] + share * step[c];
    }
    return found;
  }

  void write_normals(SiftedPoints<T>& block, int first) const {
    for (int c = 0; c < width(); ++c) store(&block.normals[c][first], normal_[c]);
  }

 private:
  using P = Pack<T>;
  static constexpr int kMost = Width > 0 ? Width : kMaxJoint;

  [[nodiscard]] int width() const { return Width > 0 ? Width : zonotope_.directions.width; }
  [[nodiscard]] const T* direction(int j) const { return zonotope_.directions.data + j * width(); }

  // False for NaN.
  static unsigned lanes_above(P a, P b) { return lanes_at_least(a, b) & ~lanes_at_least(b, a); }

  [[nodiscard]] P along(const P* vector, int j) const {
    P sum{};
    for (int c = 0; c < width(); ++c) sum += direction(j)[c] * vector[c];
    return sum;
  }

  [[nodiscard]] P dot(const P* a, const P* b) const {
    P sum{};
    for (int c = 0; c < width(); ++c) sum += a[c] * b[c];
    return sum;
  }
  [[nodiscard]] P length(const P* vector) const { return square_root(dot(vector, vector)); }

  [[nodiscard]] P clearance(P support) const {
    return dot(normal_, point_) - support - zonotope_.rounding * length(normal_);
  }

  // Keeps each t_j and its derivative, times |g_j|, and returns the support along the normal.
  P newton_step(P* step, T* scratch) const {
    P support{};
    // A loop of its own, so that the square roots of several generators overlap.
    for (int j = 0; j < zonotope_.directions.count; ++j) {
      const P s = along(normal_, j);
      const P shrink = 1 / square_root(1 + s * s);
      const T size = zonotope_.lengths[j];
      store(scratch + 2 * j * kLanes<T>, size * s * shrink);
      store(scratch + (2 * j + 1) * kLanes<T>, size * shrink * shrink * shrink);
      support += size * flip_by<T>(s, s);
    }
    P hessian[kMost * (kMost + 1) / 2];  // its lower triangle, row by row
    P miss[kMost];
    for (int i = 0; i < width() * (width() + 1) / 2; ++i) hessian[i] = P{};
    for (int c = 0; c < width(); ++c) miss[c] = point_[c];
    for (int j = 0; j < zonotope_.directions.count; ++j, scratch += 2 * kLanes<T>) {
      const T* const u = direction(j);
      P* entry = &hessian[0];
      for (int c = 0; c < width(); ++c) {
        miss[c] -= u[c] * load(scratch);
        const P weighted = u[c] * load(scratch + kLanes<T>);
        for (int b = 0; b <= c; ++b) *entry++ += u[b] * weighted;
      }
    }
    solve(hessian, miss, step);
    return support;
  }

  // By Cholesky's method, which leaves the reciprocals on the diagonal.
  void solve(P* matrix, const P* right, P* x) const {
    const auto at = [&](int row, int column) -> P& { return matrix[row * (row + 1) / 2 + column]; };
    for (int c = 0; c < width(); ++c) {
      x[c] = right[c];
      for (int b = 0; b <= c; ++b) {
        P rest = at(c, b);
        for (int a = 0; a < b; ++a) rest -= at(c, a) * at(b, a);
        at(c, b) = b < c ? rest * at(b, b) : 1 / square_root(rest);
        x[c] = b < c ? x[c] - at(c, b) * x[b] : x[c] * at(c, c);
      }
    }
    for (int c = width() - 1; c >= 0; --c) {
      for (int b = c + 1; b < width(); ++b) x[c] -= at(b, c) * x[b];
      x[c] *= at(c, c);
    }
  }

  // The step, taken on t itself, gives the point exactly unless that leaves the bounds.
  unsigned reached_by(const P* step, const T* scratch) const {
    P miss[kMost];
    for (int c = 0; c < width(); ++c) miss[c] = point_[c];
    for (int j = 0; j < zonotope_.directions.count; ++j, scratch += 2 * kLanes<T>) {
      const P moved = load(scratch) + load(scratch + kLanes<T>) * along(step, j);
      const P size = broadcast(zonotope_.lengths[j]);
      const P part = kMin(kMax(moved, -size), size);
      for (int c = 0; c < width(); ++c) miss[c] -= direction(j)[c] * part;
    }
    return lanes_at_least(broadcast(zonotope_.rounding), length(miss));
  }

  const Zonotope<T>& zonotope_;
  P point_[kMost];
  P normal_[kMost];
};

template <class T>
Sifted sift(const Zonotope<T>& zonotope, SiftedPoints<T>& block, int most_steps, T* scratch) {
  Sifted all;
  with_width<3, 6>(zonotope.directions.width, [&](auto width) {
    for (int first = 0; first < kSiftedAtOnce; first += kLanes<T>) {
      Sifter<T, width()> sifter(zonotope, block, first);
      const Sifted found = sifter.search(most_steps, scratch);
      sifter.write_normals(block, first);
      all.reached |= found.reached << static_cast<unsigned>(first);
      all.separated |= found.separated << static_cast<unsigned>(first);
    }
  });
  return all;
}

inline unsigned separated(const Zonotope<float>& zonotope, const SiftedPoints<float>& block) {
  unsigned all = 0;
  with_width<6>(zonotope.directions.width, [&](auto width) {
    for (int first = 0; first < kSiftedAtOnce; first += kLanes<float>) {
      all |= Sifter<float, width()>(zonotope, block, first).separated()
             << static_cast<unsigned>(first);
    }
  });
  return all;
}

}  // namespace METAMERISM_KERNELS

template <InstructionSet>
SiftKernels SiftKernels::compiled_for() {
  return {.search = kernel::sift<double>,
          .float32_search = kernel::sift<float>,
          .float32_separated = kernel::separated};
}
template SiftKernels SiftKernels::compiled_for<kernel::kThisSet>();

}  // namespace metamerism::detail
