#include "permulearn/projections/detail/ranker.hpp"

#include <cmath>
#include <stdexcept>

#include "ordering/sorter.hpp"

namespace permulearn::detail {

struct Ranker::State {
  explicit State(Polytope onto) : polytope(std::move(onto)) {}

  Polytope polytope;
  const OrderKernels& kernels = order_kernels();
  Sorter sorter{polytope.items(), true};
  Buffer<std::uint32_t> order{polytope.items()};
  Buffer<double> sorted{polytope.items()};
  WorkCounts work;
};

Ranker::Ranker(const Polytope& polytope) : state_(std::make_unique<State>(polytope)) {}
Ranker::~Ranker() = default;

void Ranker::rank(ConstVector scores, Vector vertex) {
  State& state = *state_;
  const Extent extent = state.kernels.extent(scores.data(), scores.size());
  if (std::isnan(extent.least)) {
    throw std::overflow_error("a learner's score is not finite; lower its learning rate");
  }
  state.sorter.sort(scores, extent, state.order.data(), state.sorted.data(), state.work);
  const ConstVector c = state.polytope.weights();
  state.kernels.scatter(c.data(), state.order.data(), c.size(), {c.back(), c.front()},
                        vertex.data());
}

}  // namespace permulearn::detail
