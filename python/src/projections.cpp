#include <mutex>

#include "bindings.hpp"
#include "permulearn/projections/projector.hpp"

namespace permulearn::python {
namespace {

/// Python threads may share a projector, and they do not hold the GIL while it works.
struct SharedProjector {
  explicit SharedProjector(Projector made) : projector(std::move(made)) {}

  Projector projector;
  std::mutex mutex;
};

void project_array(SharedProjector& shared, const InputArray& points, const OutputArray& xs,
                   bool is_dual, unsigned threads) {
  const nb::gil_scoped_release unlocked;
  const std::lock_guard lock(shared.mutex);
  const Space space = is_dual ? Space::dual : Space::primal;
  if (points.ndim() == 1) {
    shared.projector.project(view(points), view(xs), space);
  } else {
    shared.projector.project_rows(view(points), view(xs), space, threads);
  }
}

}  // namespace

void bind_projections(nb::module_& module) {
  nb::class_<SharedProjector>(module, "Projector")
      .def("__init__",
           [](SharedProjector* self, std::size_t items, nb::handle polytope, nb::handle divergence,
              nb::handle backend) {
             new (self) SharedProjector(Projector(polytopes().make(to_value(polytope), items),
                                                  to_value(divergence), to_value(backend)));
           })
      .def("project", project_array, nb::arg("points").noconvert(), nb::arg("out").noconvert(),
           nb::arg("dual"), nb::arg("threads"))
      .def("method", [](const SharedProjector& self) { return self.projector.method(); });
}

}  // namespace permulearn::python
