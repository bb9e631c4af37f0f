#include "permulearn/projections/detail/warm_simplex.hpp"

#include "backends/built_in_backend.hpp"

namespace permulearn::detail {

std::unique_ptr<WarmSimplex> WarmSimplex::make(const Polytope& polytope,
                                               const Divergence& divergence) {
  const InverseGradient g = inverse_gradient_of(divergence);
  const ConstVector c = polytope.weights();
  if (!has_simplex_kernel(polytope, divergence) || g.kind == InverseGradient::Kind::linear ||
      c.back() != 0) {
    return nullptr;
  }
  return std::make_unique<WarmSimplex>(
      WarmSimplex{warm_simplex_kernels(c.size()), g.kind == InverseGradient::Kind::exponential,
                  c.size(), c.front(), -1 / divergence.gradient(c.front()),
                  AlignedDoubles(c.size() + Buffer<double>::padding)});
}

void WarmSimplex::keep_state(StateKeeper& state) {
  if (!state.can_keep("warm.kept")) {
    return;
  }
  state.keep("warm.kept", Vector(kept.data(), count));
  state.keep("warm.steps", steps);
  state.keep("warm.changed", changed);
  changed = changed < count || changed == no_item ? changed : any_item;
  state.keep("warm.eta", last_eta);
  state.keep("warm.anchor", anchor);
  state.keep("warm.slope", search.slope);
  state.keep("warm.per_slope", per_slope);
  state.keep("warm.root", search.root);
  state.keep("warm.second", search.sums.second);
  state.keep("warm.third", search.sums.third);
  state.keep("warm.fourth", search.sums.fourth);
  state.keep("warm.fifth", search.sums.fifth);
  state.keep("warm.series", Vector(series));
  state.keep("warm.has_series", has_series);
  state.keep("warm.shift", shift);
}

}  // namespace permulearn::detail
