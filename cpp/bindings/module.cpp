// Every binding converts, releases the GIL, calls, and returns. Python users see metamerism's own
// classes, not these.
#include <pybind11/eigen.h>
#include <pybind11/functional.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "api/solver.hpp"
#include "kernels/dispatch.hpp"
#include "metamerism/metamerism.hpp"
#include "plain_numbers.hpp"

namespace py = pybind11;
namespace mm = metamerism;
using ReleaseGil = py::call_guard<py::gil_scoped_release>;

namespace {

// Every call reports, so that Ctrl-C is seen. The Control borrows `progress`, which may be None.
mm::Control control_for(int threads, py::handle progress) {
  return {threads, [progress](double share) {
            const py::gil_scoped_acquire gil;
            if (PyErr_CheckSignals() != 0) throw py::error_already_set();
            if (!progress.is_none()) progress(share);
          }};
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
  py::class_<mm::detail::Solver>(module, "Solver")
      .def(py::init<decltype(mm::detail::Solver::prepare), bool>());
}

void bind_results(py::module_& module) {
  py::class_<mm::Mesh>(module, "Mesh")
      .def_readonly("vertices", &mm::Mesh::vertices)
      .def_readonly("faces", &mm::Mesh::faces)
      .def_readonly("equations", &mm::Mesh::equations);
  py::class_<mm::HalfSpaces>(module, "HalfSpaces")
      .def_readonly("normals", &mm::HalfSpaces::normals)
      .def_readonly("offsets", &mm::HalfSpaces::offsets);
  py::class_<mm::Measurements>(module, "Measurements")
      .def_readonly("inside", &mm::Measurements::inside)
      .def_readonly("volume", &mm::Measurements::volume)
      .def_readonly("volume_bounds", &mm::Measurements::volume_bounds)
      .def_readonly("centroid", &mm::Measurements::centroid);
  py::class_<mm::Body>(module, "Body")
      .def_property_readonly("volume", &mm::Body::volume)
      .def_property_readonly("volume_bounds", &mm::Body::volume_bounds)
      .def_property_readonly("dimension", &mm::Body::dimension)
      .def_property_readonly("centroid", &mm::Body::centroid)
      .def_property_readonly("has_reflectances", &mm::Body::has_reflectances)
      .def("mesh", &mm::Body::mesh, ReleaseGil(), py::return_value_policy::reference_internal)
      .def("reflectances", &mm::Body::reflectances, ReleaseGil());
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_exception<mm::OutsideSolidError>(module, "OutsideSolidError", PyExc_ValueError);
  py::register_exception<mm::NumericalError>(module, "NumericalError", PyExc_RuntimeError);
  bind_methods(module);
  bind_results(module);

  py::class_<mm::Control>(module, "Control").def(py::init(&control_for), py::keep_alive<1, 3>());
  py::class_<mm::Mismatch>(module, "Mismatch")
      .def(py::init([](const mm::MatrixView& first, const mm::MatrixView& second) {
        const py::gil_scoped_release released;
        return mm::Mismatch(first, second);
      }))
      .def("body", &mm::Mismatch::body, ReleaseGil())
      .def("measure", &mm::Mismatch::measure, ReleaseGil())
      .def("halfspaces", &mm::Mismatch::halfspaces, ReleaseGil());

  module.def("body_by_solver", &mm::detail::body_by_solver, ReleaseGil());
  module.def("solid_volume", &mm::solid_volume, ReleaseGil());
  module.def("contains", &mm::contains, ReleaseGil());
  module.def("optimal_spectra", &mm::optimal_spectra, ReleaseGil());

  module.def("plain_numbers", &plain_numbers);
  module.def("kernel", [] { return name_of(mm::detail::chosen_instruction_set()); });
  module.def("runnable_kernels", &runnable_kernels);
}
