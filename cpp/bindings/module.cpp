// Every binding converts, releases the GIL, calls, and returns. Python users see metamerism's own
// classes, not these.
#include <pybind11/eigen.h>
#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "api/bodies.hpp"
#include "api/delta_e.hpp"
#include "api/interpolate.hpp"
#include "api/measure.hpp"
#include "api/sketch.hpp"
#include "api/spectra.hpp"
#include "api/within.hpp"
#include "gil.hpp"
#include "kernels/dispatch.hpp"
#include "metamerism/metamerism.hpp"

namespace py = pybind11;
namespace mm = metamerism;
using mm::detail::Access;
using ReleaseGil = py::call_guard<mm::bindings::WithoutGil>;

namespace {

// Every call reports, so that Ctrl-C is seen. The Control borrows `progress`, which may be None.
mm::Control control_for(int threads, py::handle progress) {
  return {threads, [progress](double share) { mm::bindings::report_to(progress, share); }};
}

// From an array in any memory order. As a MatrixView, it would first be copied into rows.
mm::Matrix copy_of(const py::array_t<double>& array) {
  constexpr Eigen::Index kColumnsAtOnce = 64;  // whose cache lines last from one row to the next
  const auto table = array.unchecked<2>();
  const bool packed = py::isinstance<py::array_t<double, py::array::c_style>>(array);
  const mm::bindings::WithoutGil released;
  mm::Matrix copy(table.shape(0), table.shape(1));
  if (packed) {
    std::copy_n(array.data(), copy.size(), copy.data());
    return copy;
  }
  for (Eigen::Index first = 0; first < copy.cols(); first += kColumnsAtOnce) {
    const Eigen::Index last = std::min(first + kColumnsAtOnce, copy.cols());
    for (Eigen::Index i = 0; i < copy.rows(); ++i) {
      for (Eigen::Index c = first; c < last; ++c) copy(i, c) = table(i, c);
    }
  }
  return copy;
}

// The classes are written in Python, with their documentation.
template <class Error>
void raise_as(const char* name) {
  static const py::handle kType =
      py::object(py::module_::import("metamerism._base.errors").attr(name)).release();
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const Error& error) {
      py::set_error(kType, error.what());
    }
  });
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 sets the signature
void name_the_remedy_for_memory(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const std::bad_alloc&) {
    py::set_error(PyExc_MemoryError,
                  "the memory ran out; ask for less, such as a larger rtol, fewer samples, fewer "
                  "wavelengths or fewer colours in one call");
  }
}

std::vector<std::string> runnable_kernels() {
  std::vector<std::string> names;
  for (const auto set : mm::detail::runnable_instruction_sets()) names.emplace_back(name_of(set));
  return names;
}

void bind_methods(py::module_& module) {
  py::class_<mm::Adaptive>(module, "Adaptive").def(py::init<double>());
  py::class_<mm::Exact>(module, "Exact").def(py::init<>());
  py::class_<mm::LP>(module, "LP").def(py::init<std::int64_t, bool, std::uint64_t>());
  py::class_<mm::HalfSpace>(module, "HalfSpace").def(py::init<std::int64_t, bool, std::uint64_t>());
  py::class_<mm::FiveTransition>(module, "FiveTransition")
      .def(py::init<std::int64_t, std::uint64_t>());
}

template <class Values>
void bind_answers(py::module_& module, const char* name) {
  py::class_<mm::Answers<Values>>(module, name)
      .def_readonly("values", &mm::Answers<Values>::values)
      .def_readonly("failed", &mm::Answers<Values>::failed);
}

void bind_results(py::module_& module) {
  bind_answers<mm::Column<bool>>(module, "BoolAnswers");
  bind_answers<mm::Matrix>(module, "FloatAnswers");
  py::class_<mm::Mesh>(module, "Mesh")
      .def_readonly("vertices", &mm::Mesh::vertices)
      .def_readonly("faces", &mm::Mesh::faces)
      .def_readonly("equations", &mm::Mesh::equations);
  py::class_<mm::HalfSpaces>(module, "HalfSpaces")
      .def_readonly("normals", &mm::HalfSpaces::normals)
      .def_readonly("offsets", &mm::HalfSpaces::offsets);
  py::class_<mm::MeasurementsWithDeltaE>(module, "Measurements")
      .def_readonly("inside", &mm::Measurements::inside)
      .def_readonly("volume", &mm::Measurements::volume)
      .def_readonly("volume_bounds", &mm::Measurements::volume_bounds)
      .def_readonly("centroid", &mm::Measurements::centroid)
      .def_readonly("delta_e", &mm::MeasurementsWithDeltaE::delta_e);
  py::class_<mm::Forecast>(module, "Forecast")
      .def_readonly("inside", &mm::Forecast::inside)
      .def_readonly("unusual", &mm::Forecast::unusual)
      .def_readonly("centre", &mm::Forecast::centre)
      .def_readonly("covariance", &mm::Forecast::covariance)
      .def_readonly("radius", &mm::Forecast::radius)
      .def_readonly("volume", &mm::Forecast::volume)
      .def_readonly("delta_e", &mm::Forecast::delta_e);
  py::class_<mm::FarthestPair>(module, "FarthestPair")
      .def_readonly("delta_e", &mm::FarthestPair::delta_e)
      .def_readonly("first", &mm::FarthestPair::first)
      .def_readonly("second", &mm::FarthestPair::second);
  py::class_<mm::detail::FarthestPoint>(module, "FarthestPoint")
      .def_readonly("delta_e", &mm::detail::FarthestPoint::delta_e)
      .def_readonly("vertices", &mm::detail::FarthestPoint::vertices)
      .def_readonly("weights", &mm::detail::FarthestPoint::weights);
  py::class_<mm::detail::Runs>(module, "Runs")
      .def_readonly("first", &mm::detail::Runs::first)
      .def_readonly("starts", &mm::detail::Runs::starts)
      .def_readonly("values", &mm::detail::Runs::values);
  py::class_<mm::Body>(module, "Body")
      .def_property_readonly("volume", &mm::Body::volume)
      .def_property_readonly("volume_bounds", &mm::Body::volume_bounds)
      .def_property_readonly("dimension", &mm::Body::dimension)
      .def_property_readonly("centroid", &mm::Body::centroid)
      .def_property_readonly("has_reflectances", &mm::Body::has_reflectances)
      .def("delta_e", &mm::Body::delta_e, ReleaseGil())
      .def("mesh", &mm::Body::mesh, ReleaseGil(), py::return_value_policy::reference_internal)
      .def_property_readonly("lower",
                             [](const mm::Body& body) { return Access::state_of(body).lower; })
      .def_property_readonly("range",
                             [](const mm::Body& body) { return Access::state_of(body).range; })
      .def(
          "runs",
          [](const mm::Body& body, const mm::Control& control) {
            return runs_of(Access::state_of(body), control);
          },
          ReleaseGil())
      .def(
          "shares_of_range",
          [](const mm::Body& body, const std::vector<std::int64_t>& vertices,
             const mm::Control& control) {
            return shares_of_range(Access::state_of(body), vertices, control);
          },
          ReleaseGil());
}

}  // namespace

PYBIND11_MODULE(_core, module, py::mod_gil_not_used()) {
  raise_as<mm::OutsideSolidError>("OutsideSolidError");
  raise_as<mm::NumericalError>("NumericalError");
  py::register_local_exception_translator(name_the_remedy_for_memory);
  bind_methods(module);
  bind_results(module);

  py::class_<mm::Control>(module, "Control").def(py::init(&control_for), py::keep_alive<1, 3>());
  py::class_<mm::Mismatch>(module, "Mismatch")
      .def(py::init([](const mm::MatrixView& first, const mm::MatrixView& second,
                       const mm::VectorView& lower, const mm::VectorView& upper,
                       const mm::MatrixView& basis, const mm::VectorView& max_step,
                       const py::array_t<double>& mixtures, const mm::VectorView& tolerance) {
        mm::Matrix samples = copy_of(mixtures);
        const mm::bindings::WithoutGil released;
        return mm::Mismatch(first, second,
                            {lower, upper, basis, max_step, std::move(samples), tolerance});
      }))
      .def_property_readonly("limits_in_force",
                             [](const mm::Mismatch& pair) {
                               return mm::detail::limits_in_force(*Access::state_of(pair).allowed);
                             })
      .def_property_readonly("mixtures",
                             [](const mm::Mismatch& pair) -> const mm::Matrix& {
                               return Access::state_of(pair).allowed->mixtures;
                             })
      .def_property_readonly(
          "basis", [](const mm::Mismatch& pair) { return Access::state_of(pair).allowed->basis; })
      .def("allows", &mm::Mismatch::allows, ReleaseGil())
      .def(
          "body",
          [](const mm::Mismatch& pair, const mm::VectorView& colour, const mm::Method& method,
             const mm::detail::Solver& solver, const mm::Control& control) {
            return checked_body(Access::state_of(pair), colour, method, solver, control);
          },
          ReleaseGil())
      .def(
          "measure",
          [](const mm::Mismatch& pair, const mm::MatrixView& colours, const mm::MatrixView& samples,
             bool with_delta_e, const mm::Method& method, const mm::detail::Solver& solver,
             const mm::Control& control) {
            return measure(Access::state_of(pair), colours, with_delta_e ? &samples : nullptr,
                           method, solver, control);
          },
          ReleaseGil())
      .def(
          "interpolate",
          [](const mm::Mismatch& pair, const mm::MatrixView& colours, const mm::MatrixView& samples,
             bool with_delta_e, double rtol, const mm::detail::MakeNodes& elsewhere,
             const mm::Control& control) {
            return interpolate(Access::state_of(pair), colours, with_delta_e ? &samples : nullptr,
                               {rtol}, elsewhere, control);
          },
          ReleaseGil())
      .def(
          "node_table",
          [](const mm::Mismatch& pair, const mm::MatrixView& rows, double rtol, bool final,
             bool with_delta_e, const mm::Control& control) {
            return node_table(Access::state_of(pair), rows, rtol, final, with_delta_e,
                              mm::detail::Context(control));
          },
          ReleaseGil())
      .def("forecast", &mm::Mismatch::forecast, ReleaseGil())
      .def("forecast_with_delta_e", &mm::Mismatch::forecast_with_delta_e, ReleaseGil())
      .def("contains", &mm::Mismatch::contains, ReleaseGil())
      .def("ranges", &mm::Mismatch::ranges, ReleaseGil())
      .def("metamer", &mm::Mismatch::metamer, ReleaseGil())
      .def("halfspaces", &mm::Mismatch::halfspaces, ReleaseGil());

  module.def("solid_volume", &mm::solid_volume, ReleaseGil());
  module.def("contains", &mm::contains, ReleaseGil());
  module.def("optimal_spectra", &mm::optimal_spectra, ReleaseGil());
  module.def("lab", &mm::lab, ReleaseGil());
  module.def("ciede2000", &mm::ciede2000, ReleaseGil());
  module.def("farthest_pair", &mm::farthest_pair, ReleaseGil());
  module.def("farthest_point", &mm::detail::farthest_point, ReleaseGil());
  module.def("with_sure_centroid", &mm::detail::with_sure_centroid);
  module.def("transitions", &mm::detail::transitions_of, ReleaseGil());
  module.def("within", &mm::detail::within, ReleaseGil());
  module.def("sketch", &mm::detail::sketch, ReleaseGil());

  module.def("kernel", [] { return name_of(mm::detail::chosen_instruction_set()); });
  module.def("runnable_kernels", &runnable_kernels);
}
