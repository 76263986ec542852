// Each round tries the open colours against the nodes so far. In a cell where several are still
// open, the one with the widest bracket becomes a node. Among those beyond all cells, the farthest
// does. Colours that are too few to be worth a node get bodies of their own.
//
// The nodes are first fitted to a small random share of the colours, and then to larger ones. So
// most colours are looked at only once. Every choice is made in the order of the rows, and so does
// not depend on the threads.
#include "methods/interpolated/interpolated.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

#include "algebra/span.hpp"
#include "base/random.hpp"
#include "base/tolerances.hpp"
#include "methods/interpolated/brackets.hpp"

namespace metamerism::detail {
namespace {

// The share of rtol for the nodes' own bounds. A node's cost goes as the inverse of that, and their
// number as the rest to the power of -3/2, which makes this the cheapest.
constexpr double kShareForNodes = 0.4;
constexpr double kMostNodeRtol = 0.2;  // a coarser body is no quicker, and its centroid is poor
// The open colours that a cell needs: in the end, and before that, when each stands for several
// but says less about where the node should go.
constexpr int kColoursWorthANode = 2;
constexpr int kSampledWorthANode = 3;
// After so many useless nodes in a cell, its colours get bodies of their own.
constexpr int kMostStrikes = 3;

constexpr Eigen::Index kFirstSample = 16'384;  // at least
constexpr unsigned kBitsPerSample = 2;         // each is four times the last
// A simplex of colours that is thinner than this share of its length is flat.
constexpr double kFlatSimplex = kColourRounding / 2;

constexpr std::size_t kTriedPerTask = 4096;      // about a millisecond
constexpr std::size_t kTriedAtOnce = 1U << 18U;  // these two bound the temporary memory
constexpr std::size_t kBodiesAtOnce = 4096;
constexpr int kHintsAcross = 48;     // boxes along each axis, each of which remembers a node
constexpr double kHintsFrom = -1.5;  // the positions that they cover
constexpr double kHintsTo = 2.5;
constexpr double kShareBeforeDirect = 0.85;  // of the progress

// A colour is in the sample that is so many before the last if its hash has none of these bits.
std::uint64_t mask_of(unsigned before_last) {
  return (std::uint64_t{1} << (kBitsPerSample * before_last)) - 1;
}

class Interpolator {
 public:
  Interpolator(const Interpolation& task, const Context& context, MeasurementsWithDeltaE& out)
      : task_(task),
        context_(context),
        out_(out),
        m_(static_cast<int>(out.centroid.cols())),
        enough_(std::pow(1 + task.rtol, 1.0 / m_) * (1 - kBoundPadding)),
        hints_(std::size_t{kHintsAcross} * kHintsAcross * kHintsAcross, 0) {}

  void run() {
    int last = 0;
    while (task_.colours.rows() / static_cast<Eigen::Index>(1 + mask_of(last + 1)) >= kFirstSample)
      ++last;
    for (int sample = 0; sample <= last; ++sample) {
      admit(sample, last);
      if (!brackets_ && !start(sample == last)) continue;
      const double share = kShareBeforeDirect / (last + 1);
      refine(sample == last ? kColoursWorthANode : kSampledWorthANode,
             context_.part(sample * share, (sample + 1) * share));
    }
    for (const Open& open : open_) direct_.push_back(open.row);
    compute_directly(context_.part(brackets_ ? kShareBeforeDirect : 0, 1));
  }

 private:
  enum class Status : std::uint8_t { kInCell, kBeyond, kSettled, kDirect };

  struct Open {
    Eigen::Index row;
    int nearest = -1;
    int cell = 0;
    float need = 0;  // of a node at this colour, beside others in the cell
    Status status = Status::kBeyond;
    bool screened = false;  // it is known not to be impossible
    bool tried = false;     // as a node
  };

  [[nodiscard]] Triple colour_in(Eigen::Index row) const {
    Triple colour = Triple::Zero();
    for (int c = 0; c < task_.colours.cols(); ++c) colour[c] = task_.colours(row, c);
    return colour;
  }

  [[nodiscard]] double node_rtol() const {
    return std::min(kShareForNodes * task_.rtol, kMostNodeRtol);
  }

  void admit(int sample, int last) {
    for (Eigen::Index row = 0; row < task_.colours.rows(); ++row) {
      const std::uint64_t bits = mix(row);
      const bool now = (bits & mask_of(last - sample)) == 0 &&
                       (sample == 0 || (bits & mask_of(last - sample + 1)) != 0);
      if (now && task_.colours.row(row).allFinite()) open_.push_back({row});
    }
  }

  // Drops the impossible colours. Those within a cell are possible, as the solid is convex.
  void screen() {
    RowList rows;
    const auto doubtful = [](const Open& open) {
      return open.status == Status::kBeyond && !open.screened;
    };
    for (const Open& open : open_) {
      if (doubtful(open)) rows.push_back(open.row);
    }
    if (rows.empty()) return;
    const Column<bool> possible = task_.possible(rows, context_.silent());
    Eigen::Index next = 0;
    for (Open& open : open_) {
      if (!doubtful(open)) continue;
      open.screened = true;
      if (!possible[next++]) open.status = Status::kSettled;
    }
    std::erase_if(open_, [](const Open& open) { return open.status == Status::kSettled; });
  }

  // The row with the highest score.
  template <class Score>
  [[nodiscard]] Eigen::Index best_open(const Score& score) const {
    return std::ranges::max(open_, {}, [&](const Open& open) { return score(colour_in(open.row)); })
        .row;
  }

  // Colours that span the open ones, each as far as possible from the span of those before.
  [[nodiscard]] RowList wide_simplex() const {
    Triple base = colour_in(open_[0].row);
    Span span;
    const auto edge_to = [&](const Triple& colour) {
      return Eigen::Vector4d(colour[0] - base[0], colour[1] - base[1], colour[2] - base[2], 0);
    };
    const auto distance = [&](const Triple& colour) {
      return span.remainder(edge_to(colour)).norm();
    };
    RowList rows{best_open(distance)};
    base = colour_in(rows[0]);
    double length = base.norm();
    for (int i = 0; i < task_.colours.cols(); ++i) {
      const Triple next = colour_in(rows.emplace_back(best_open(distance)));
      length = std::max(length, next.norm());
      if (!(distance(next) > kFlatSimplex * length)) {
        rows.pop_back();
        break;
      }
      span.add(edge_to(next));
    }
    return rows;
  }

  // False if the colours so far are too few, or have no volume to interpolate.
  bool start(bool all_admitted) {
    screen();
    if (open_.empty()) return false;
    RowList rows = wide_simplex();
    if (rows.size() < 2 || (std::ssize(rows) <= task_.colours.cols() && !all_admitted))
      return false;
    std::vector<Triple> corners;
    Triple middle = Triple::Zero();
    for (const Eigen::Index row : rows)
      middle += corners.emplace_back(colour_in(row)) / std::ssize(rows);
    rows.push_back(best_open([&](const Triple& colour) { return -(colour - middle).norm(); }));

    std::vector<Node> nodes = task_.nodes(rows, node_rtol(), false, context_.silent());
    double most = 0;
    for (const Node& node : nodes) most = std::max(most, node.volume);
    if (most == 0) return false;
    const Node central = nodes.back();
    nodes.pop_back();
    brackets_.emplace(corners, nodes, m_, std::pow(most, 1.0 / m_));
    strikes_.assign(brackets_->triangulation().cells().size(), 0);
    add(*brackets_, colour_in(rows.back()), central, 0);
    return true;
  }

  void refine(int worth, const Context& context) {
    if (!brackets_) return;
    Brackets& brackets = *brackets_;
    for (double most_open = 0;;) {
      try_open(brackets);
      screen();
      most_open = std::max(most_open, static_cast<double>(open_.size()));
      context.report(1 - std::sqrt(static_cast<double>(open_.size()) / (most_open + 1)));
      const std::vector<Open*> chosen = choose(brackets.triangulation(), worth);
      if (chosen.empty()) return;
      RowList rows;
      for (const Open* open : chosen) rows.push_back(open->row);
      const std::vector<Node> nodes = task_.nodes(rows, node_rtol(), false, context.silent());
      for (std::size_t i = 0; i < chosen.size(); ++i) {
        chosen[i]->tried = true;
        add(brackets, colour_in(rows[i]), nodes[i], chosen[i]->nearest);
        context.poll();
      }
    }
  }

  void add(Brackets& brackets, const Triple& colour, const Node& node, int nearest) {
    const Bracket there = brackets.at(colour, nearest, HUGE_VAL);
    if (there.blend.count == 1) return;  // it is a node already
    if (!brackets.add(colour, node, there)) {
      ++strikes_[there.place.cell];
      return;
    }
    strikes_.resize(brackets.triangulation().cells().size());
    for (const int cell : brackets.triangulation().last_added()) strikes_[cell] = 0;
  }

  [[nodiscard]] std::size_t box_of(const Brackets& brackets, const Triple& colour) const {
    std::size_t box = 0;
    for (const double x : brackets.position_of(colour)) {
      const double place = kHintsAcross * (x - kHintsFrom) / (kHintsTo - kHintsFrom);
      box = box * kHintsAcross +
            (place > 0 ? static_cast<std::size_t>(std::min(place, kHintsAcross - 1.0)) : 0);
    }
    return box;
  }

  void try_open(const Brackets& brackets) {
    for (std::size_t start = 0; start < open_.size(); start += kTriedAtOnce) {
      const auto part =
          std::span(open_).subspan(start, std::min(kTriedAtOnce, open_.size() - start));
      context_.in_chunks(part.size(), kTriedPerTask, [&](std::size_t first, std::size_t last) {
        for (Open& open : part.subspan(first, last - first)) try_one(brackets, open);
      });
      for (const Open& open : part) {
        if (open.status == Status::kSettled)
          hints_[box_of(brackets, colour_in(open.row))] = open.nearest;
        if (open.status == Status::kDirect) direct_.push_back(open.row);
      }
    }
    std::erase_if(open_, [](const Open& open) { return open.status >= Status::kSettled; });
  }

  void try_one(const Brackets& brackets, Open& open) {
    const Triple colour = colour_in(open.row);
    const int from = open.nearest < 0 ? hints_[box_of(brackets, colour)] : open.nearest;
    const Bracket found = brackets.at(colour, from, enough_);
    open.nearest = found.nearest;
    open.cell = found.place.cell;
    if (is_narrow_enough(found)) {
      write_blend(open.row, found);
      open.status = Status::kSettled;
    } else if (no_node_would_help(open, found)) {
      open.status = Status::kDirect;
    } else {
      open.status = found.place.beyond >= 0 ? Status::kBeyond : Status::kInCell;
      open.need = static_cast<float>(need_of_node(found));
    }
  }

  [[nodiscard]] bool is_narrow_enough(const Bracket& found) const {
    const bool known = !std::isnan(found.estimate);  // a first corner may have failed its check
    return found.blend.count > 0 && known && found.lower <= found.upper &&
           found.upper <= enough_ * found.lower;
  }

  [[nodiscard]] bool no_node_would_help(const Open& open, const Bracket& found) const {
    const bool is_a_node = open.tried || found.blend.count == 1;
    const bool blended = found.blend.count > 0;
    const bool lost_to_rounding =
        !blended && found.place.beyond < 0;  // it is in a cell, yet no blend
    const bool cell_is_struck_out =
        strikes_[found.place.cell] >= (found.on_flat_nodes ? 1 : kMostStrikes);
    const bool is_possible = blended || open.screened;
    return is_a_node || lost_to_rounding || (cell_is_struck_out && is_possible);
  }

  // How far the colour is beyond its cell, or else the width of its bracket. With no upper bound at
  // all, the most central colour is the best node.
  static double need_of_node(const Bracket& found) {
    const auto& [cell, weights, beyond] = found.place;
    if (beyond >= 0) return -weights[beyond];
    if (found.upper < HUGE_VAL) return found.upper - found.lower;
    return *std::min_element(weights.begin(), weights.begin() + found.blend.count);
  }

  // No two chosen cells share a vertex, since one node would often have served both.
  std::vector<Open*> choose(const Triangulation& triangulation, int worth) {
    struct Tally {
      Open* neediest = nullptr;
      int count = 0;
    };
    std::vector<Tally> tallies(2 * triangulation.cells().size());
    for (Open& open : open_) {
      Tally& tally = tallies[2 * open.cell + (open.status == Status::kBeyond ? 1 : 0)];
      if (tally.count++ == 0 || open.need > tally.neediest->need) tally.neediest = &open;
    }
    std::erase_if(tallies, [&](const Tally& tally) { return tally.count < worth; });
    std::ranges::sort(tallies, {}, [](const Tally& tally) {
      return std::tuple(tally.neediest->status != Status::kBeyond, -tally.neediest->need,
                        tally.neediest->row);
    });
    std::vector<Open*> chosen;
    std::vector<bool> taken(triangulation.point_count());
    for (const Tally& tally : tallies) {
      const auto vertices = std::span(triangulation.cells()[tally.neediest->cell].vertex)
                                .first(triangulation.dimension() + 1);
      if (std::ranges::any_of(vertices, [&](int vertex) { return taken[vertex]; })) continue;
      for (const int vertex : vertices) taken[vertex] = true;
      chosen.push_back(tally.neediest);
    }
    return chosen;
  }

  [[nodiscard]] double volume_of(double size) const {
    double volume = size;
    for (int i = 1; i < m_; ++i) volume *= size;
    return volume;
  }

  void write_blend(Eigen::Index row, const Bracket& found) {
    const Point centroid = found.blend.centroid();
    out_.inside[row] = true;
    out_.volume[row] = volume_of(std::clamp(found.estimate, found.lower, found.upper));
    out_.volume_bounds(row, 0) = volume_of(found.lower);
    out_.volume_bounds(row, 1) = volume_of(found.upper);
    std::copy_n(centroid.begin(), m_, &out_.centroid(row, 0));
    if (!task_.white) return;
    const Tristimulus reference(task_.samples != nullptr ? task_.samples->row(row).data()
                                                         : centroid.data());
    out_.delta_e[row] = found.blend.delta_e(reference, *task_.white);
  }

  // Sorted, so that equal colours fall in one batch and are computed once.
  void compute_directly(const Context& context) {
    std::ranges::sort(direct_, [&](Eigen::Index a, Eigen::Index b) {
      return std::ranges::lexicographical_compare(task_.colours.row(a), task_.colours.row(b));
    });
    const auto share = [&](std::size_t done) {
      return static_cast<double>(done) / static_cast<double>(direct_.size());
    };
    for (std::size_t first = 0; first < direct_.size(); first += kBodiesAtOnce) {
      const auto part =
          std::span(direct_).subspan(first, std::min(kBodiesAtOnce, direct_.size() - first));
      const std::vector<Node> nodes =
          task_.nodes({part.begin(), part.end()}, task_.rtol, true,
                      context.part(share(first), share(first + part.size())));
      for (std::size_t i = 0; i < part.size(); ++i) write_node(part[i], nodes[i]);
    }
  }

  void write_node(Eigen::Index row, const Node& node) {
    out_.inside[row] = node.inside != 0;
    if (std::isnan(node.volume)) return;
    out_.volume[row] = node.volume;
    out_.volume_bounds.row(row) << node.least_volume, node.most_volume;
    out_.centroid.row(row) = vec(node.centroid).head(m_);
    if (task_.white) out_.delta_e[row] = node.delta_e;
  }

  const Interpolation& task_;
  const Context& context_;
  MeasurementsWithDeltaE& out_;
  int m_;
  double enough_;  // the largest ratio of two bounds on a size
  std::optional<Brackets> brackets_;
  std::vector<int> hints_;
  std::vector<int> strikes_;  // for each cell
  std::vector<Open> open_;
  RowList direct_;
};

}  // namespace

void interpolated(const Interpolation& task, const Context& context, MeasurementsWithDeltaE& out) {
  Interpolator(task, context, out).run();
}

}  // namespace metamerism::detail
