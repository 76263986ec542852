// The ratio test of the facet walk. As the normal turns from u towards v, generator g changes sign
// where the cotangent of the angle is -(v . g) / (u . g). The largest such ratio comes first, and
// is positive. Float rules out most generators, then double, and then halves.
#include <limits>
#include <utility>

#include "kernels/simd.hpp"
#include "methods/exact/kernels.hpp"

namespace metamerism::detail {
namespace kernel {

// Error bounds are raised by this factor, to cover the rounding of the bounds themselves.
constexpr double kErrorMargin = 1.01;

constexpr std::uint64_t shifted(std::uint64_t bits, unsigned places) { return bits << places; }

// A register of ratios, kept as fractions since dividing is slow. The bottoms are positive.
template <class T>
struct Ratios {
  Pack<T> top, bottom;
};

// One pass of the test in the precision T. along(word, bit) gives u . g and -v . g for a register
// of generators, to within the two errors.
template <class T, class Along>
class RatioTest {
 public:
  RatioTest(RatioTestCandidates& candidates, int words, const Along& along, T u_error, T v_error)
      : candidates_(candidates),
        words_(words),
        along_(along),
        u_error_(u_error),
        v_error_(v_error) {}

  // Strikes out the candidates that cannot come first. True if one is left, and its sign is sure.
  bool run() {
    Ratios<T> ratios[kMostTiles * kTile / kStep];
    const T floor = find_ratios(&ratios[0]);
    const int word = strike_out_below(floor, &ratios[0]);
    if (word < 0) return false;

    const int bit = std::countr_zero(candidates_.words[word]);
    T lanes[kStep];
    store(&lanes[0], along_(word, first_in_register(bit)).first);
    const T along_u = lanes[bit % kStep];
    candidates_.sure = {kTile * word + bit, along_u > 0};
    return std::abs(along_u) > u_error_;
  }

 private:
  static constexpr int kStep = kLanes<T>;

  static int first_in_register(unsigned bit) { return static_cast<int>(bit / kStep * kStep); }

  // Calls action(first bit) for each register of a word that still holds a candidate.
  template <class Action>
  void each_register(int word, const Action& action) const {
    if constexpr (std::is_same_v<T, float>) {  // the first pass, when all of them do
#pragma GCC unroll 4
      for (int bit = 0; bit < kTile; bit += kStep) action(bit);
    } else {
      constexpr std::uint64_t kRegister = shifted(1, kStep) - 1;
      for (std::uint64_t left = candidates_.words[word]; left != 0;) {
        const int bit = first_in_register(std::countr_zero(left));
        left &= ~shifted(kRegister, bit);
        action(bit);
      }
    }
  }

  // Writes the ratios of those registers, infinite where the sign of u . g is in doubt. Returns a
  // ratio that some generator surely attains.
  T find_ratios(Ratios<T>* out) const {
    // Two running maxima take turns, to hide the latency of the comparison.
    Ratios<T> best{Pack<T>{}, broadcast(T{1})};
    Ratios<T> other = best;
    for (int word = 0; word < words_; ++word) {
      each_register(word, [&](int bit) {
        const auto [u, minus_v] = along_(word, bit);
        const Pack<T> top = flip_by<T>(minus_v, u);
        const Pack<T> bottom = flip_by<T>(u, u);
        const auto sure = bottom > u_error_;
        const auto better = sure & (top * best.bottom > best.top * bottom);
        best.top = std::exchange(other.top, better ? top : best.top);
        best.bottom = std::exchange(other.bottom, better ? bottom : best.bottom);
        *out++ = {sure ? top : broadcast(std::numeric_limits<T>::infinity()), bottom};
      });
    }
    const auto least = [&](const Ratios<T>& r) {
      return (r.top - v_error_) / (r.bottom + u_error_);
    };
    constexpr T kRoundedDown = 1 - 8 * std::numeric_limits<T>::epsilon();
    return kMax(fold<T>(kMax(least(best), least(other)), kMax), T{0}) * kRoundedDown;
  }

  // Keeps the candidates whose ratio may be `floor` or more. If that leaves only one, returns its
  // word, and otherwise -1.
  int strike_out_below(T floor, const Ratios<T>* ratios) {
    const T slack = (v_error_ + floor * u_error_) * static_cast<T>(kErrorMargin);
    int count = 0;
    int last_word = 0;
    for (int word = 0; word < words_; ++word) {
      std::uint64_t kept = 0;
      each_register(word, [&](int bit) {
        kept |= shifted(lanes_at_least(ratios->top, floor * ratios->bottom - slack), bit);
        ++ratios;
      });
      kept = candidates_.words[word] &= kept;
      count += std::popcount(kept);
      last_word = std::max(last_word, word * static_cast<int>(kept != 0));  // with no branch
    }
    return count == 1 ? last_word : -1;
  }

  RatioTestCandidates& candidates_;
  int words_;
  const Along& along_;
  T u_error_;
  T v_error_;
};

template <int Width>
bool first_to_turn_in(const PerturbedGenerators& generators, const Facet& facet, const Turn& turn,
                      RatioTestCandidates& candidates) {
  const int width = Width > 0 ? Width : generators.width();
  const int words = round_up(generators.count(), kTile) / kTile;
  std::fill_n(candidates.words.begin(), words, ~std::uint64_t{0});
  candidates.words[words - 1] >>= static_cast<unsigned>(kTile * words - generators.count());
  for (int f = 0; f + 1 < width; ++f) {
    const unsigned j = facet.free[f];
    candidates.words[j / kTile] ^= std::uint64_t{1} << (j % kTile);
  }

  const auto column = [&]<class T>(const Tiles<T>& table, int word, int bit, int c) {
    return load(table.data() + std::ptrdiff_t{kTile} * width * word + bit +
                std::ptrdiff_t{kTile} * c);
  };
  const auto plainly = [&]<class T>(const Tiles<T>& table) {
    T u[Width > 0 ? Width : kMaxWidth];
    T v[Width > 0 ? Width : kMaxWidth];
    for (int c = 0; c < width; ++c) {
      u[c] = static_cast<T>(turn.u.line[c].head + turn.u.line[c].tail);
      v[c] = static_cast<T>(turn.v.line[c].head + turn.v.line[c].tail);
    }
    const auto along = [&](int word, int bit) {
      std::pair<Pack<T>, Pack<T>> sums{};
      for (int c = 0; c < width; ++c) {
        const Pack<T> g = column(table, word, bit, c);
        sums.first += u[c] * g;
        sums.second -= v[c] * g;
      }
      return sums;
    };
    const double rounding = (width + 4) * 0.5 * std::numeric_limits<T>::epsilon();
    return RatioTest(candidates, words, along,
                     static_cast<T>(kErrorMargin * turn.u.error + rounding),
                     static_cast<T>(kErrorMargin * turn.v.error + rounding))
        .run();
  };
  const auto in_halves = [&](int word, int bit) {
    Halves<Pack<double>> u{};
    Halves<Pack<double>> v{};
    for (int c = 0; c < width; ++c) {
      const auto g = halves_of(column(generators.nearest_directions(), word, bit, c),
                               column(generators.direction_remainders(), word, bit, c));
      add_product(u, turn.u.line[c], g);
      add_product(v, turn.v.line[c], g);
    }
    return std::pair{u.head + u.tail, -(v.head + v.tail)};
  };
  return plainly(generators.rounded_directions()) || plainly(generators.nearest_directions()) ||
         RatioTest(candidates, words, in_halves, turn.u.error, turn.v.error).run();
}

[[gnu::flatten]] inline bool first_to_turn(const PerturbedGenerators& generators,
                                           const Facet& facet, const Turn& turn,
                                           RatioTestCandidates& candidates) {
  bool sure = false;
  with_width<6>(generators.width(), [&](auto width) {
    sure = first_to_turn_in<width()>(generators, facet, turn, candidates);
  });
  return sure;
}

}  // namespace kernel

template <InstructionSet>
RatioTestKernels RatioTestKernels::compiled_for() {
  return {.first_to_turn = kernel::first_to_turn};
}
template RatioTestKernels RatioTestKernels::compiled_for<kernel::kThisSet>();

}  // namespace metamerism::detail
