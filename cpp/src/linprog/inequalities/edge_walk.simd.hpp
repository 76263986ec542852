// The primal simplex, from a neighbouring optimum. Its ratio test is in float32, and it needs no
// guarantees, since the dual simplex goes on from wherever it ends.
#pragma once

#include "linprog/inequalities/active_rows.simd.hpp"

namespace metamerism::detail::METAMERISM_KERNELS {

class EdgeWalk {
 public:
  // `values` are those of every row, where the active ones meet.
  EdgeWalk(const Inequalities& program, const double* cost, const double* values,
           ActiveRows& active)
      : lp_(program),
        cost_(cost),
        active_(active),
        vectors_(std::size_t{3} * active.stride(), 0.0),
        floats_(std::size_t{3} * program.unit_rows.stride + active.size()) {
    float* const above = floats(kToUpper);
    float* const below = floats(kToLower);
    for (int j = 0; j < lp_.unit_rows.stride; j += kLanes<double>) {
      const Pack<double> scale = load(lp_.row_scales + j);
      store_rounded(above + j, (load(lp_.upper + j) - load(values + j)) * scale);
      store_rounded(below + j, (load(values + j) - load(lp_.lower + j)) * scale);
    }
    std::fill_n(floats(kRates), lp_.unit_rows.stride, 0.0F);
    for (int i = 0; i < active.size(); ++i) note_release(i);
  }

  void run(int most_pivots, const Context& context) {
    float step = 0;
    for (int pivots = 1; pivots <= most_pivots; ++pivots) {
      if (pivots % kPivotsPerPoll == 0) context.poll();
      const int i = steepest_edge();
      const int j = i < 0 ? -1 : first_blocking(step);
      if (j < 0) return;
      const float rate = floats(kRates)[j];
      step = std::max(0.0F, floats(rate > 0 ? kToUpper : kToLower)[j] / std::abs(rate));
      double* const shares = vector(kShares);
      active_.shares_of(active_.row(j), shares);
      if (!(shares[i] * release()[i] * rate > 0)) return;  // float32 has misled us
      active_.replace(i, j, rate > 0 ? 1 : -1, shares);
      note_release(i);
    }
  }

 private:
  // A unit row's rate along a unit edge that may be the rounding of float32 alone.
  static constexpr float kLeastRate = 1e-6F;
  // Rows within this distance of their bounds tie, and the steepest of them is taken.
  static constexpr float kLeastSlack = 1e-15F;
  // As a share of the cost's length: a rise along an edge that may be rounding alone.
  static constexpr double kLeastRise = 16 * kDoubleRoundoff;

  // The parts of the two stores. All but the edge have a float for each row.
  static constexpr int kToUpper = 0, kToLower = 1, kRates = 2, kEdge = 3;
  static constexpr int kRelease = 0, kShares = 1, kLengths = 2;

  float* floats(int number) {
    return &floats_[static_cast<std::size_t>(number) * lp_.unit_rows.stride];
  }
  double* vector(int number) {
    return &vectors_[static_cast<std::size_t>(number) * active_.stride()];
  }
  // The way in which each active row can leave its bound, or 0 if it is an equation.
  double* release() { return vector(kRelease); }

  void note_release(int i) {
    const int j = active_.set().rows[i];
    release()[i] = lp_.lower[j] < lp_.upper[j] ? -active_.set().sides[i] : 0;
  }

  // The active row whose release raises the cost most steeply, or -1. Leaves its edge in
  // floats(kEdge).
  int steepest_edge() {
    const int p = active_.size();
    const std::ptrdiff_t stride = active_.stride();
    const double* const inverse = active_.line(0);
    const double least = kLeastRise * kLeastRise * active_.dot(cost_, cost_);
    double* const lengths = vector(kLengths);  // squared
    const int best = place_of_largest(active_.stride(), [&](int first) {
      Pack<double> rise{};
      Pack<double> squares{};
      for (int c = 0; c < p; ++c) {
        const Pack<double> entries = load(inverse + c * stride + first);
        rise += cost_[c] * entries;
        squares += entries * entries;
      }
      store(lengths + first, squares);
      return rise * load(release() + first) > 0 ? rise * rise / squares - least : Pack<double>{};
    });
    if (best < 0) return best;
    const double scale = release()[best] / std::sqrt(lengths[best]);
    float* const edge = floats(kEdge);
    for (int c = 0; c < p; ++c) edge[c] = static_cast<float>(scale * inverse[c * stride + best]);
    return best;
  }

  // Takes the last step, and finds the first row to meet a bound along the new edge, or -1. Ratios
  // are kept as fractions, since dividing is slow.
  int first_blocking(float last_step) {
    const Columns<float> table = lp_.unit_rows;
    float* const above = floats(kToUpper);
    float* const below = floats(kToLower);
    float* const rates = floats(kRates);
    const float* const edge = floats(kEdge);
    Pack<float> top{};
    Pack<float> bottom = broadcast(1.0F);
    Pack<std::uint32_t> which{};
    for (int first = 0; first < table.count; first += kPacks * kLanes<float>) {
      Pack<float> sums[kPacks] = {};
      add_columns(sums, table.data + first, table.stride, table.width, edge);
      for (int p = 0; p < kPacks; ++p) {
        const int j = first + p * kLanes<float>;
        const Pack<float> to_upper = load(above + j) - last_step * load(rates + j);
        const Pack<float> to_lower = load(below + j) + last_step * load(rates + j);
        const Pack<float> slack = kMax(sums[p] > 0 ? to_upper : to_lower, broadcast(kLeastSlack));
        const Pack<float> speed = flip_by<float>(sums[p], sums[p]) - kLeastRate;
        const auto sooner = speed * bottom > top * slack;
        top = sooner ? speed : top;
        bottom = sooner ? slack : bottom;
        which = sooner ? broadcast(static_cast<std::uint32_t>(j)) : which;
        store(above + j, to_upper);
        store(below + j, to_lower);
        store(rates + j, sums[p]);
      }
    }
    const Pack<float> urgency = top / bottom;
    const auto most = fold<float>(urgency, kMax);
    if (!(most > 0)) return -1;
    return static_cast<int>(
        fold<std::uint32_t>(urgency == most ? which + lane_numbers() : broadcast(~0U), kMin));
  }

  const Inequalities& lp_;
  const double* cost_;
  ActiveRows& active_;
  Aligned<double> vectors_;
  Aligned<float> floats_;
};

}  // namespace metamerism::detail::METAMERISM_KERNELS
