#include "api/forecast.hpp"

#include <atomic>

#include "api/checks.hpp"
#include "methods/forecast/gaussian.hpp"
#include "methods/forecast/reconcile.hpp"

namespace metamerism::detail {
namespace {

constexpr std::size_t kForecastsPerTask = 512;  // about a millisecond

Forecast unfilled_forecast(Eigen::Index count, int m, bool with_delta_e) {
  return {.inside = Column<bool>(count),
          .unusual = Column<bool>(count),
          .centre = Matrix(count, m),
          .covariance = Matrix(count, m * m),
          .volume = Vector(count),
          .delta_e = Vector(with_delta_e ? count : 0)};
}

void write_forecast(const Prediction& found, double ball, Eigen::Index row, Forecast& out) {
  const auto m = static_cast<int>(out.centre.cols());
  const Landing& landing = found.landing;
  const bool known = found.standing == Standing::kAgrees;
  const Eigen::Matrix4d covariance = landing.root * landing.root.transpose();
  out.inside[row] = found.standing != Standing::kImpossible;
  out.unusual[row] = known && landing.unusual;
  for (int c = 0; c < m; ++c) {
    out.centre(row, c) = known ? landing.centre[c] : kNaN;
    for (int b = 0; b < m; ++b) out.covariance(row, c * m + b) = known ? covariance(c, b) : kNaN;
  }
  out.volume[row] = known ? ball * landing.volume_scale : kNaN;
  if (out.delta_e.size() > 0) out.delta_e[row] = known ? found.delta_e : kNaN;
}

}  // namespace

Forecast forecast(const PairState& state, const MatrixView& colours, const MatrixView* references,
                  const MatrixView& surfaces, double share, const Control& control) {
  check_channels(colours, state.n());
  check_forecast(state, surfaces, share);
  const Context context(control);
  const PairState& full = state.unnarrowed();
  const SurfaceModel model(full.box()->pair(), state.tolerance, surfaces, context);
  const GaussianRays rays = gaussian_rays(share);
  const Reconciler reconciler(*full.box(), *full.joint().box(), state.tolerance, rays);
  const Vector white = state.second_white();

  Forecast out = unfilled_forecast(colours.rows(), state.m(), references != nullptr);
  out.radius = radius_holding(share, model.dimension());
  const double ball = volume_of_ball(out.radius, state.m());
  std::atomic<std::size_t> done = 0;
  context.in_chunks(colours.rows(), kForecastsPerTask, [&](std::size_t first, std::size_t last) {
    const Context inner = context.serial();
    const auto start = static_cast<Eigen::Index>(first);
    const MatrixView part = colours.middleRows(start, static_cast<Eigen::Index>(last - first));
    std::vector<Prediction> predictions;
    predictions.reserve(part.rows());
    for (Eigen::Index row = start; const Landing& landing : model.landings(part, inner)) {
      Prediction& prediction = predictions.emplace_back(landing);
      if (references != nullptr) {
        if (references->cols() > 0) prediction.reference = references->row(row);
        if (!prediction.reference || is_reference(*prediction.reference, white))
          prediction.take_difference(rays, white);
      }
      ++row;
    }
    reconciler.reconcile(part, predictions, inner);
    for (Eigen::Index row = start; const Prediction& prediction : predictions)
      write_forecast(prediction, ball, row++, out);
    context.report(static_cast<double>(done += last - first) / static_cast<double>(colours.rows()));
  });
  return out;
}

}  // namespace metamerism::detail
