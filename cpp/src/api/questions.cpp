#include "api/questions.hpp"

#include <algorithm>
#include <atomic>
#include <ranges>

#include "base/distinct.hpp"
#include "methods/ranges.hpp"
#include "problem/certificates.hpp"
#include "problem/sieve.hpp"
#include "problem/smooth_metamers.hpp"

namespace metamerism::detail {
namespace {

constexpr std::size_t kColoursPerTask = 1024;  // about a millisecond, and enough to fill the lanes
constexpr std::size_t kRangesPerTask = 4096;   // enough for each colour to have near neighbours
constexpr Eigen::Index kColoursWorthCertificates = 32;

// Most colours have a quick answer. quick(first, colours, open) gives it for a block that starts at
// row `first`, and lists the others. slow(colour, row, context) is then called once for each
// distinct one of those, and may throw NumericalError. The rows of `answers` must start blank.
template <class Values, class Quick, class Slow>
void answer(const Wanted& wanted, const Context& context, Answers<Values>& answers,
            const Quick& quick, const Slow& slow, std::size_t block = kColoursPerTask) {
  const auto count = static_cast<std::size_t>(wanted.count());
  std::vector<std::vector<Eigen::Index>> left((count + block - 1) / block);
  std::atomic<std::size_t> settled = 0;
  const auto share_settled = [&] {
    return static_cast<double>(settled) / static_cast<double>(count + 1);
  };
  context.in_chunks(count, block, [&](std::size_t first, std::size_t last) {
    std::vector<Eigen::Index>& open = left[first / block];
    const auto start = static_cast<Eigen::Index>(first);
    quick(start, wanted.chosen(std::views::iota(start, static_cast<Eigen::Index>(last))), open);
    settled += last - first - open.size();
    context.report(share_settled());
  });

  std::vector<Eigen::Index> open;
  for (const auto& part : left) open.insert(open.end(), part.begin(), part.end());
  left.clear();
  const Matrix colours = wanted.chosen(open);
  Column<bool> failed = Column<bool>::Constant(colours.rows(), false);
  for_distinct_rows(
      colours, context.part(share_settled(), 1),
      [&](Eigen::Index i, const Context& inner) {
        try {
          slow(colours.row(i), open[i], inner);
        } catch (const NumericalError&) {
          failed[i] = true;
        }
      },
      [&](Eigen::Index i, Eigen::Index same) {
        answers.values.row(open[i]) = answers.values.row(open[same]);
        failed[i] = failed[same];
      });
  answers.failed = failed.count();
}

// For the questions that have no quick answer.
void list_finite(Eigen::Index first, const Matrix& colours, std::vector<Eigen::Index>& open) {
  for (Eigen::Index i = 0; i < colours.rows(); ++i) {
    if (colours.row(i).allFinite()) open.push_back(first + i);
  }
}

// Null if they would not pay, or if the set's bounds leave a channel too little to be scaled.
std::unique_ptr<Certificates> certificates_for(const PairState& state, Eigen::Index colours) {
  if (colours < kColoursWorthCertificates) return nullptr;
  try {
    return std::make_unique<Certificates>(state.first, *state.allowed, state.tolerance);
  } catch (const std::invalid_argument&) {
    return nullptr;
  }
}

// Writes what a sieve has decided, and lists the other rows.
void take_verdicts(const std::vector<Verdict>& verdicts, Eigen::Index row, Column<bool>& inside,
                   std::vector<Eigen::Index>& open) {
  for (const Verdict verdict : verdicts) {
    if (verdict == Verdict::kUndecided) open.push_back(row);
    inside[row++] = verdict == Verdict::kInside;
  }
}

}  // namespace

Answers<Column<bool>> possible(const PairState& state, const Wanted& wanted,
                               const Context& context) {
  Answers<Column<bool>> out{Column<bool>::Constant(wanted.count(), false)};
  if (const Narrowed* const narrowed = state.narrowed()) {
    const std::unique_ptr<Certificates> certificates = certificates_for(state, wanted.count());
    answer(
        wanted, context, out,
        [&](Eigen::Index row, const Matrix& colours, std::vector<Eigen::Index>& open) {
          certificates ? take_verdicts(certificates->sift(colours), row, out.values, open)
                       : list_finite(row, colours, open);
        },
        [&](const Vector& colour, Eigen::Index row, const Context& inner) {
          out.values[row] = narrowed->metamers_of(colour, inner).metamers != nullptr;
        });
    return out;
  }
  const Box& box = *state.box();
  const Sieve sieve(box.pair());
  answer(
      wanted, context, out,
      [&](Eigen::Index row, const Matrix& colours, std::vector<Eigen::Index>& open) {
        take_verdicts(sieve.sift(box.less_corner(colours)), row, out.values, open);
      },
      [&](const Vector& colour, Eigen::Index row, const Context& /*inner*/) {
        out.values[row] = box.slice(colour).has_value();
      });
  return out;
}

Answers<Matrix> metamers(const PairState& state, const Wanted& wanted, const Context& context) {
  Answers<Matrix> out{
      Matrix(wanted.count(), state.q())};  // each task fills its own, as it is large
  if (const Narrowed* const narrowed = state.narrowed()) {
    answer(
        wanted, context, out,
        [&](Eigen::Index first, const Matrix& colours, std::vector<Eigen::Index>& open) {
          out.values.middleRows(first, colours.rows()).setConstant(kNaN);
          list_finite(first, colours, open);
        },
        [&](const Vector& colour, Eigen::Index row, const Context& inner) {
          if (const auto found = narrowed->metamers_of(colour, inner).metamers)
            found->write_reflectance(*found->maximise({}, {}, 0, inner),
                                     out.values.row(row).data());
        });
    return out;
  }
  const Box& box = *state.box();
  const Sieve sieve(box.pair());
  const SmoothMetamers smooth(box, *state.allowed, state.tolerance);
  answer(
      wanted, context, out,
      [&](Eigen::Index first, const Matrix& colours, std::vector<Eigen::Index>& open) {
        const Matrix rests = box.less_corner(colours);
        const std::vector<Verdict> verdicts = sieve.sift(rests);
        for (Eigen::Index i = 0; i < colours.rows(); ++i) {
          auto reflectance = out.values.row(first + i);
          if (verdicts[i] == Verdict::kInside && smooth.quickly(rests.row(i), reflectance.data()))
            continue;
          reflectance.setConstant(kNaN);
          if (verdicts[i] != Verdict::kOutside) open.push_back(first + i);
          context.poll();
        }
      },
      [&](const Vector& colour, Eigen::Index row, const Context& inner) {
        smooth.surely(colour, out.values.row(row).data(), inner);
      });
  return out;
}

Answers<Matrix> ranges(const PairState& state, const MatrixView& colours, const Context& context) {
  Answers<Matrix> out{Matrix::Constant(colours.rows(), Eigen::Index{2} * state.m(), kNaN)};
  const auto write = [&](Eigen::Index row, const Vector& ends) {
    if (ends.size() > 0) out.values.row(row) = ends;
  };
  if (const Narrowed* const narrowed = state.narrowed()) {
    answer({colours, Matrix()}, context, out, list_finite,
           [&](const Vector& colour, Eigen::Index row, const Context& inner) {
             write(row, narrowed_ranges(*narrowed, colour, inner));
           });
    return out;
  }
  const Box& box = *state.box();
  const Sieve sieve(box.pair());
  answer(
      {colours, Matrix()}, context, out,
      [&](Eigen::Index first, const Matrix& block, std::vector<Eigen::Index>& open) {
        open = ranges_well_inside(box, sieve, block, out.values.middleRows(first, block.rows()),
                                  context);
        for (Eigen::Index& row : open) row += first;
      },
      [&](const Vector& colour, Eigen::Index row, const Context& /*inner*/) {
        write(row, ranges_in_box(box, colour));
      },
      kRangesPerTask);
  return out;
}

}  // namespace metamerism::detail
