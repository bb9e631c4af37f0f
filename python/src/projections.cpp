#include <mutex>

#include "bindings.hpp"
#include "permulearn/projections/jacobian.hpp"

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

ProjectionJacobian differentiate(SharedProjector& shared, const InputArray& points,
                                 const OutputArray& xs, bool is_dual) {
  const nb::gil_scoped_release unlocked;
  const std::lock_guard lock(shared.mutex);
  return {shared.projector, view(points), view(xs), is_dual ? Space::dual : Space::primal};
}

/// Euclidean projections of one point, each onto the polytope whose weights are one row.
class RowPolytopes {
public:
  RowPolytopes(const InputArray& point, const InputArray& weights, const OutputArray& xs)
      : items_(point.size()) {
    const nb::gil_scoped_release unlocked;
    for (std::size_t first = 0; first < weights.size(); first += items_) {
      const ConstVector row = view(weights).subspan(first, items_);
      Projector projector(Polytope({row.begin(), row.end()}), "euclidean", "pav");
      jacobians_.emplace_back(projector, view(point), view(xs).subspan(first, items_));
    }
  }

  void weight_product(const InputArray& v, const OutputArray& product) const {
    for (std::size_t row = 0; row < jacobians_.size(); ++row) {
      jacobians_[row].weight_product(view(v).subspan(row * items_, items_),
                                     view(product).subspan(row * items_, items_));
    }
  }

private:
  std::size_t items_;
  std::vector<ProjectionJacobian> jacobians_;
};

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
      .def("differentiate", differentiate)
      .def("method", [](const SharedProjector& self) { return self.projector.method(); });
  nb::class_<ProjectionJacobian>(module, "Jacobian")
      .def("point_product",
           [](const ProjectionJacobian& self, const InputArray& v, const OutputArray& product) {
             self.point_product(view(v), view(product));
           })
      .def("weight_product",
           [](const ProjectionJacobian& self, const InputArray& v, const OutputArray& product) {
             self.weight_product(view(v), view(product));
           });
  nb::class_<RowPolytopes>(module, "RowPolytopes")
      .def(nb::init<const InputArray&, const InputArray&, const OutputArray&>())
      .def("weight_product", &RowPolytopes::weight_product);
}

}  // namespace permulearn::python
