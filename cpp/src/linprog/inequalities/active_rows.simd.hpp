// The inverse of the active rows of some inequalities, kept up to date as they change.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/simd.hpp"
#include "linprog/inequalities/inequalities.hpp"

namespace metamerism::detail::METAMERISM_KERNELS {

constexpr double kDoubleRoundoff = std::numeric_limits<double>::epsilon() / 2;
// A pivot takes from microseconds to milliseconds, with the size of the program.
constexpr int kPivotsPerPoll = 32;

// Vectors here have one entry for each unknown or active row, and zeros up to stride(). Loops that
// store work from copies of the members, which the compiler would otherwise read again at every
// step.
class ActiveRows {
 public:
  ActiveRows(const Inequalities& program, ActiveSet& set)
      : rows_(program.rows),
        set_(set),
        stride_(round_up(size(), kLanes<double>)),
        storage_(static_cast<std::size_t>(size() + 3) * stride_, 0.0) {}

  [[nodiscard]] int size() const { return rows_.width; }
  [[nodiscard]] int stride() const { return stride_; }
  [[nodiscard]] const ActiveSet& set() const { return set_; }
  [[nodiscard]] const double* row(int j) const { return rows_.data + std::ptrdiff_t{j} * size(); }
  // Entry i of line c is coordinate c of the edge along which only active row i changes, at rate 1.
  [[nodiscard]] const double* line(int c) const {
    return &storage_[static_cast<std::size_t>(c) * stride_];
  }

  [[nodiscard]] double dot(const double* a, const double* b) const {
    Pack<double> sum{};
    int c = 0;
    for (; c + kLanes<double> <= size(); c += kLanes<double>) sum += load(a + c) * load(b + c);
    auto total = fold<double>(sum, kAdd);
    for (; c < size(); ++c) total += a[c] * b[c];
    return total;
  }
  [[nodiscard]] double length(const double* a) const { return std::sqrt(dot(a, a)); }

  // The shares in which the active rows add up to `vector`.
  void shares_of(const double* vector, double* shares) const {
    combine<1>(line(0), stride_, size(), stride_, vector, shares);
  }

  // What those shares miss of the vector. It lasts until the next call.
  const double* miss_of(const double* vector, const double* shares) {
    const int p = size();
    double* const miss = scratch(0);
    std::copy_n(vector, p, miss);
    for (int i = 0; i < p; ++i) {
      const double* const active = row(set_.rows[i]);
      const double share = shares[i];
      for (int c = 0; c < p; ++c) miss[c] -= share * active[c];
    }
    return miss;
  }

  // With a step of iterative refinement, as the inverse carries the rounding of its updates.
  void refined_shares_of(const double* vector, double* shares) {
    double* const change = scratch(1);
    shares_of(vector, shares);
    shares_of(miss_of(vector, shares), change);
    for (int i = 0; i < size(); ++i) shares[i] += change[i];
  }

  // Moves x to where each active row j has the value limit(j, side). Twice over refines it.
  template <class Limit>
  void move_to(const Limit& limit, double* x) {
    double* const miss = scratch(0);
    for (int i = 0; i < size(); ++i)
      miss[i] = limit(set_.rows[i], set_.sides[i]) - dot(row(set_.rows[i]), x);
    for (int c = 0; c < size(); ++c) x[c] += dot(line(c), miss);
  }

  // Row j, which has these shares, takes place i.
  void replace(int i, int j, int side, const double* shares) {
    const int p = size();
    const std::ptrdiff_t stride = stride_;
    double* const inverse = storage_.data();
    double* const edge = scratch(0);
    const double scale = 1 / shares[i];
    for (int c = 0; c < p; ++c) edge[c] = inverse[c * stride + i] * scale;
    for (int first = 0; first < stride; first += kLanes<double>) {
      const auto stays = lane_positions() != static_cast<double>(i - first);
      const Pack<double> share = stays ? load(shares + first) : broadcast(-1.0);
      for (int c = 0; c < p; ++c) {
        double* const entries = inverse + c * stride + first;
        store(entries, (stays ? load(entries) : Pack<double>{}) - edge[c] * share);
      }
    }
    set_.rows[i] = j;
    set_.sides[i] = static_cast<std::int8_t>(side);
  }

  // Gauss-Jordan elimination, which may change the order of the active rows. False if they are
  // dependent.
  bool invert(const Context& context) {
    const ActiveSet wanted = set_;
    double* const shares = scratch(1);
    double* const vacant = scratch(2);
    std::fill(storage_.data(), scratch(0), 0.0);
    for (int c = 0; c < size(); ++c)
      storage_[static_cast<std::size_t>(c) * (stride_ + 1)] = vacant[c] = 1;
    for (int l = 0; l < size(); ++l) {
      if ((l + 1) % kPivotsPerPoll == 0) context.poll();
      shares_of(row(wanted.rows[l]), shares);
      const int place = place_of_largest(stride_, [&](int first) {
        const Pack<double> share = load(shares + first);
        return flip_by<double>(share, share) * load(vacant + first);
      });
      if (place < 0) return false;
      vacant[place] = 0;
      replace(place, wanted.rows[l], wanted.sides[l], shares);
    }
    return true;
  }

 private:
  double* scratch(int number) {
    return &storage_[static_cast<std::size_t>(size() + number) * stride_];
  }

  Rows<double> rows_;
  ActiveSet& set_;
  int stride_;
  Aligned<double> storage_;
};

}  // namespace metamerism::detail::METAMERISM_KERNELS
