#include <mutex>

#include "bindings.hpp"
#include "permulearn/core/detail/checks.hpp"
#include "permulearn/projections/detail/jacobian_arrays.hpp"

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

template <class Entry>
using ArrayOf = nb::ndarray<Entry, nb::c_contig, nb::device::cpu>;
using Blocks = ArrayOf<std::int32_t>;
using Slopes = std::optional<OutputArray>;

template <class Entry>
std::span<Entry> entries(const ArrayOf<Entry>& array) {
  return {array.data(), array.size()};
}

/// For rows shaped like `rows`. `blocks` and `slopes` hold the arrays one after the other.
template <class Arrays, class Rows>
Arrays arrays_in(const Blocks& blocks, const Slopes& slopes, const Rows& rows) {
  const std::size_t size = rows.size();
  const std::size_t items = rows.shape(rows.ndim() - 1);
  detail::require_item_count(items);
  detail::require_size("the blocks", blocks.size(), 2 * size + size / items);
  const std::span indices(reinterpret_cast<std::uint32_t*>(blocks.data()), blocks.size());
  Arrays arrays{
      items, indices.first(size), indices.subspan(size, size), indices.subspan(2 * size), {}, {}};
  if (slopes) {
    detail::require_size("the slopes", slopes->size(), 2 * size);
    arrays.shares = view(*slopes).first(size);
    arrays.gains = view(*slopes).last(size);
  }
  return arrays;
}

template <class Real>
void differentiate(SharedProjector& shared, const ArrayOf<const Real>& points,
                   const ArrayOf<Real>& xs, bool is_dual, const Blocks& blocks,
                   const Slopes& slopes) {
  const nb::gil_scoped_release unlocked;
  const std::lock_guard lock(shared.mutex);
  detail::find_jacobian(shared.projector, entries(points), entries(xs),
                        is_dual ? Space::dual : Space::primal,
                        arrays_in<detail::JacobianOutput>(blocks, slopes, points));
}

void soft_sort(const InputArray& falling, double strength, const OutputArray& xs,
               const Blocks& blocks, const Slopes& slopes) {
  const nb::gil_scoped_release unlocked;
  detail::soft_sort(view(falling), strength, view(xs),
                    arrays_in<detail::JacobianOutput>(blocks, slopes, falling));
}

template <class Real, auto Product = detail::point_product<Real>>
void multiply(const ArrayOf<const Real>& v, const ArrayOf<Real>& product, const Blocks& blocks,
              const Slopes& slopes) {
  Product(arrays_in<detail::JacobianInput>(blocks, slopes, v), entries(v), entries(product));
}

}  // namespace

void bind_projections(nb::module_& module) {
  // What is written to a converted copy would be lost.
  const auto exact = nb::arg().noconvert();
  const auto optional = nb::arg().noconvert().none();
  nb::class_<SharedProjector>(module, "Projector")
      .def("__init__",
           [](SharedProjector* self, std::size_t items, nb::handle polytope, nb::handle divergence,
              nb::handle backend) {
             new (self) SharedProjector(Projector(polytopes().make(to_value(polytope), items),
                                                  to_value(divergence), to_value(backend)));
           })
      .def("project", project_array, nb::arg("points").noconvert(), nb::arg("out").noconvert(),
           nb::arg("dual"), nb::arg("threads"))
      .def("differentiate", differentiate<float>, exact, exact, exact, exact, optional)
      .def("differentiate", differentiate<double>, exact, exact, exact, exact, optional)
      .def("blocks_say_all",
           [](const SharedProjector& self) { return detail::blocks_say_all(self.projector); })
      .def("method", [](const SharedProjector& self) { return self.projector.method(); });
  module.def("soft_sort", soft_sort, exact, nb::arg(), exact, exact, optional);
  module.def("point_product", multiply<float>, exact, exact, exact, optional);
  module.def("point_product", multiply<double>, exact, exact, exact, optional);
  module.def("weight_product", multiply<double, detail::weight_product>, exact, exact, exact,
             optional);
}

}  // namespace permulearn::python
