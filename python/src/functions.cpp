// Isotonic regression, and vertices with a given mean.
#include <nanobind/stl/function.h>

#include "bindings.hpp"
#include "permulearn/core/decomposition.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/core/sampler.hpp"
#include "permulearn/learners/detail/single_precision.hpp"
#include "permulearn/projections/isotonic.hpp"

namespace permulearn::python {
namespace {

void fit_rows(const InputArray& ys, const InputArray& weights, const OutputArray& xs) {
  const nb::gil_scoped_release unlocked;
  const std::size_t n = ys.shape(ys.ndim() - 1);
  for (std::size_t first = 0; first < ys.size(); first += n) {
    fit_isotonic(view(ys).subspan(first, n),
                 weights.size() == 0 ? ConstVector() : view(weights).subspan(first, n),
                 view(xs).subspan(first, n));
  }
}

/// `vertices` holds one or more draws of all the rows of `means`.
void draw_rows(const InputArray& means, nb::handle named, std::uint64_t seed,
               const OutputArray& vertices) {
  const std::size_t n = means.shape(means.ndim() - 1);
  const Polytope polytope = polytopes().make(to_value(named), n);
  const nb::gil_scoped_release unlocked;
  Sampler sampler(polytope);
  Random random(seed);
  detail::MeanSnapper snapper(polytope);
  std::vector<std::uint32_t> order(n);
  for (std::size_t first = 0; first < means.size(); first += n) {
    const ConstVector x = snapper.snap(view(means).subspan(first, n));
    detail::require_mean(polytope, x);
    detail::sort_items(x, order);
    for (std::size_t place = first; place < vertices.size(); place += means.size()) {
      sampler.draw(x, random, view(vertices).subspan(place, n), order);
    }
  }
}

nb::list list_vertices(const InputArray& x, nb::handle named) {
  const Polytope polytope = polytopes().make(to_value(named), x.size());
  std::vector<WeightedVertex> found;
  {
    const nb::gil_scoped_release unlocked;
    found = decompose(polytope, detail::MeanSnapper(polytope).snap(view(x)));
  }
  nb::list listed;
  for (const WeightedVertex& each : found) {
    listed.append(nb::make_tuple(each.weight, to_array(each.vertex)));
  }
  return listed;
}

}  // namespace

void bind_functions(nb::module_& module) {
  module.def("fit_isotonic", fit_rows);
  module.def("minimize_isotonic", [](const Derivative& derivative, std::size_t count, double lower,
                                     double upper, double tolerance) {
    return to_array(minimize_isotonic(derivative, count, lower, upper, tolerance));
  });
  module.def("draw", draw_rows);
  module.def("decompose", list_vertices);
}

}  // namespace permulearn::python
