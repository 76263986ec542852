// The paper's product P S on Eigen: a block of P stays in registers while the columns of S go by,
// and each product is thresholded and summed at once, so P S is never stored.
#include "kernels/products.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <numbers>

#include "base/limits.hpp"
#include "kernels/simd.hpp"

namespace metamerism::detail {
namespace METAMERISM_KERNELS {

// Rows of P in a block: as many as fit in the registers beside their sums.
template <class T>
constexpr int kBlock = (kBytes == 64 ? 4 : 2) * kBytes / static_cast<int>(sizeof(T));
template <class T>
using Block = Eigen::Array<T, kBlock<T>, 1>;

template <class T>
Eigen::Map<const Block<T>> block_of(const Columns<T>& table, int first, int column) {
  return Eigen::Map<const Block<T>>(table.data + column * table.stride + first);
}

// For each block of `left`, gathers its products with every row of `right`, and calls `finish`.
template <int Width, class T, class Gather, class Finish>
[[gnu::flatten]] void gather_products(Columns<T> left, Rows<T> right, Gather gather,
                                      Finish finish) {
  constexpr int kColumns = Width > 0 ? Width : Eigen::Dynamic;
  constexpr int kMost = Width > 0 ? Width : kMaxJoint;
  using Panel = Eigen::Matrix<T, kBlock<T>, kColumns, Eigen::ColMajor, kBlock<T>, kMost>;
  using Row = Eigen::Map<const Eigen::Matrix<T, kColumns, 1>>;
  const int width = Width > 0 ? Width : left.width;
  for (int first = 0; first < left.count; first += kBlock<T>) {
    Panel panel(kBlock<T>, width);
    for (int c = 0; c < width; ++c) panel.col(c) = block_of(left, first, c);
    Block<T> total = Block<T>::Zero();
    for (int j = 0; j < right.count; ++j) {
      total = gather(total, panel.lazyProduct(Row(right.data + j * width, width)).array());
    }
    finish(first, total);
  }
}

template <class T>
void offsets(Columns<T> normals, Rows<T> generators, T* out) {
  const auto add = [](const auto& sum, const auto& product) {
    return Block<T>(sum + product.max(T{0}));
  };
  const auto write = [out](int first, const Block<T>& sum) {
    Eigen::Map<Block<T>>(out + first) = sum;
  };
  with_width<3, 6>(normals.width,
                   [&](auto width) { gather_products<width()>(normals, generators, add, write); });
}

inline void optimal(Columns<double> generators, const double* k, double* colour,
                    double* reflectance) {
  const auto keep = [](const auto& /*zero*/, const auto& product) {
    return Block<double>(product);
  };
  with_width<3>(generators.width, [&](auto fixed) {
    const int width = fixed() > 0 ? fixed() : generators.width;
    Block<double> sums[kMaxJoint];
    for (int c = 0; c < width; ++c) sums[c].setZero();
    gather_products<fixed()>(
        generators, Rows<double>{k, 1, width}, keep, [&](int first, const Block<double>& product) {
          const Block<double> on = (product >= 0).cast<double>();
          for (int c = 0; c < width; ++c) sums[c] += on * block_of(generators, first, c);
          if (reflectance == nullptr) return;
          std::copy_n(on.data(), std::min(kBlock<double>, generators.count - first),
                      reflectance + first);
        });
    for (int c = 0; c < width; ++c) colour[c] = sums[c].sum();
  });
}

inline int cutting(Columns<float> points, Rows<float> vertices, std::int32_t* out) {
  constexpr float kNearlyOne = 1 - 1e-5F;  // keeps the half-spaces that rounding leaves in doubt
  std::int32_t* end = out;
  const auto most = [](const auto& largest, const auto& product) {
    return Block<float>(largest.max(product));
  };
  const auto list = [&end](int first, const Block<float>& largest) {
    for (int i = 0; i < kBlock<float>; i += kLanes<float>) {
      end = list_lanes(lanes_at_least(load(largest.data() + i), broadcast(kNearlyOne)), first + i,
                       end);
    }
  };
  with_width<3, 4>(points.width,
                   [&](auto width) { gather_products<width()>(points, vertices, most, list); });
  while (end != out && end[-1] >= points.count) --end;
  return static_cast<int>(end - out);
}

template <class T>
void farthest(Columns<T> rays, Columns<T> points, T* largest, T* where) {
  with_width<3, 4>(rays.width, [&](auto fixed) {
    const int width = fixed() > 0 ? fixed() : rays.width;
    constexpr int kRayPacks = sizeof(T) == sizeof(float) ? kPacks : 1;  // lists in double are short
    for (int first = 0; first < rays.count; first += kRayPacks * kLanes<T>) {
      Pack<T> best[kRayPacks] = {};
      Pack<T> which[kRayPacks] = {};
      Pack<T> number{};
      for (int j = 0; j < points.count; ++j, number += 1) {
        for (int p = 0; p < kRayPacks; ++p) {
          Pack<T> product{};
          for (int c = 0; c < width; ++c) {
            product += load(rays.data + c * rays.stride + first + p * kLanes<T>) *
                       points.data[c * points.stride + j];
          }
          which[p] = product > best[p] ? number : which[p];
          best[p] = kMax(product, best[p]);
        }
      }
      for (int p = 0; p < kRayPacks; ++p) {
        store(largest + first + p * kLanes<T>, best[p]);
        store(where + first + p * kLanes<T>, which[p]);
      }
    }
  });
}

[[gnu::flatten]] inline void polar(Columns<float> halfspaces, const float* centre, int d,
                                   float margin, float* out) {
  constexpr float kLeastSlack =
      1e-15F;  // a slack lost in the margin gives a far point, not infinity
  const int width = halfspaces.width - 1;
  for (int first = 0; first < halfspaces.count; first += kBlock<float>) {
    Block<float> slack = block_of(halfspaces, first, width) - margin;
    for (int c = 0; c < width; ++c) slack -= block_of(halfspaces, first, c) * centre[c];
    const Block<float> scale = slack.max(kLeastSlack).inverse();
    for (int c = 0; c < d; ++c) {
      Eigen::Map<Block<float>>(out + c * halfspaces.stride + first) =
          block_of(halfspaces, first, width - d + c) * scale;
    }
  }
}

inline void along(Columns<double> rows, const double* normal, double* out) {
  combine<kPacks>(rows.data, rows.stride, rows.width, rows.count, normal, out);
}

inline int best_row(Columns<double> rows, const double* normal) {
  constexpr int kStep = kPacks * kLanes<double>;
  int found = 0;
  with_width<6>(rows.width, [&](auto fixed) {
    const int width = fixed() > 0 ? fixed() : rows.width;
    const auto products = [&](int first) {
      Pack<double> sum{};
      for (int c = 0; c < width; ++c) sum += normal[c] * load(rows.data + c * rows.stride + first);
      return sum;
    };
    // Find the best group of rows, and then the row within it.
    Pack<double> best = broadcast(-HUGE_VAL);
    Pack<double> group{};
    for (int first = 0; first < rows.stride; first += kStep) {
      Pack<double> most = products(first);
      for (int p = 1; p < kPacks; ++p) most = kMax(most, products(first + p * kLanes<double>));
      group = most > best ? broadcast<double>(first) : group;
      best = kMax(most, best);
    }
    const Pack<double> largest = broadcast(fold<double>(best, kMax));
    const auto first =
        static_cast<int>(fold<double>(best == largest ? group : broadcast(HUGE_VAL), kMin));
    double values[kStep];
    for (int i = 0; i < kStep; i += kLanes<double>) store(&values[i], products(first + i));
    found = first + static_cast<int>(std::ranges::max_element(values) - &values[0]);
  });
  return found;
}

inline int outermost(const Shells& shells, const float* unit, const double* normal) {
  constexpr int kRegisters = kPadding / kLanes<float>;
  const Columns<float> copy = shells.copy;
  int found = 0;
  with_width<6>(copy.width, [&](auto fixed) {
    const int width = fixed() > 0 ? fixed() : copy.width;
    double best = -HUGE_VAL;
    const auto offer = [&](int row) {
      double value = 0;
      for (int c = 0; c < width; ++c) value += normal[c] * shells.points.data[row * width + c];
      if (value > best) best = value, found = row;
    };
    float rival = -HUGE_VALF;  // a product under this is surely not the largest
    for (int first = 0; first < copy.count && shells.radii[first / kPadding] >= rival;
         first += kPadding) {
      Pack<float> sums[kRegisters] = {};
      add_columns(sums, copy.data + first, copy.stride, width, unit);
      Pack<float> most = sums[0];
      for (const Pack<float>& sum : sums) most = kMax(most, sum);
      if (lanes_at_least(most, broadcast(rival)) == 0) continue;
      rival = kMax(rival, fold<float>(most, kMax) - shells.error);
      std::uint64_t rivals = 0;
      for (unsigned p = 0; p < kRegisters; ++p)
        rivals |= std::uint64_t{lanes_at_least(sums[p], broadcast(rival))} << (p * kLanes<float>);
      for (; rivals != 0; rivals &= rivals - 1)
        offer(shells.order[first + std::countr_zero(rivals)]);
    }
  });
  return found;
}

inline std::array<double, 2> colours(Rows<double> spectra, Columns<double> system, double* out) {
  Pack<double> least{};
  Pack<double> most{};
  with_width<6>(system.width, [&](auto fixed) {
    const int width = fixed() > 0 ? fixed() : system.width;
    const int q = spectra.width;
    for (int i = 0; i < spectra.count; ++i) {
      const double* spectrum = spectra.data + std::ptrdiff_t{i} * q;
      Pack<double> sums[kMaxJoint];
      for (int c = 0; c < width; ++c) sums[c] = Pack<double>{};
      const auto add = [&](int j, Pack<double> values) {
        for (int c = 0; c < width; ++c)
          sums[c] += values * load(system.data + c * system.stride + j);
        least = kMin(least, values);
        most = kMax(most, values);
      };
      int j = 0;
      for (; j + kLanes<double> <= q; j += kLanes<double>) add(j, load(spectrum + j));
      double rest[kLanes<double>] = {};
      std::copy(spectrum + j, spectrum + q, &rest[0]);
      if (j < q) add(j, load(&rest[0]));
      for (int c = 0; c < width; ++c) *out++ = fold<double>(sums[c], kAdd);
    }
  });
  return {fold<double>(least, kMin), fold<double>(most, kMax)};
}

// Box and Muller's transform of a keyed hash of each number's position.
[[gnu::flatten]] inline void gaussian(std::uint64_t key, int count, float* out) {
  const auto scramble = [](std::uint32_t x) {  // the constants are Wellons's "lowbias32"
    x = (x ^ (x >> 16U)) * 0x7feb352dU;
    x = (x ^ (x >> 15U)) * 0x846ca68bU;
    return x ^ (x >> 16U);
  };
  const auto low = static_cast<std::uint32_t>(key);
  const auto high = static_cast<std::uint32_t>(key >> 32U);
  for (int i = 0; i < count; ++i) {
    const std::uint32_t bits = scramble(scramble(static_cast<std::uint32_t>(i) + low) ^ high);
    out[i] = (static_cast<float>(static_cast<std::int32_t>(bits >> 9U)) + 0.5F) * 0x1p-23F;
  }
  using Half = Eigen::Array<float, kPadding, 1>;
  for (int first = 0; first < count; first += 2 * kPadding) {
    Eigen::Map<Half> a(out + first);
    Eigen::Map<Half> b(out + first + kPadding);
    const Half radius = (-2 * a.log()).sqrt();
    const Half angle = 2 * std::numbers::pi_v<float> * b;
    a = radius * angle.cos();
    b = radius * angle.sin();
  }
}

}  // namespace METAMERISM_KERNELS

template <InstructionSet>
ProductKernels ProductKernels::compiled_for() {
  return {.gaussian = kernel::gaussian,
          .offsets = kernel::offsets<double>,
          .float32_offsets = kernel::offsets<float>,
          .optimal = kernel::optimal,
          .cutting = kernel::cutting,
          .farthest = kernel::farthest<double>,
          .float32_farthest = kernel::farthest<float>,
          .polar = kernel::polar,
          .along = kernel::along,
          .best_row = kernel::best_row,
          .outermost = kernel::outermost,
          .colours = kernel::colours};
}
template ProductKernels ProductKernels::compiled_for<kernel::kThisSet>();

}  // namespace metamerism::detail
