#include "ordering/selection.hpp"

#include <array>
#include <cassert>
#include <utility>

#include "numeric/buffer.hpp"
#include "numeric/double_double.hpp"

namespace permulearn::detail {
namespace {

template <std::size_t size>
std::array<double, size> sample_of(ConstVector values, std::uint64_t& state) {
  std::array<double, size> sample;
  for (double& drawn : sample) {
    // Knuth's linear congruential generator, of which the high bits serve.
    state = state * 6364136223846793005U + 1442695040888963407U;
    drawn = values[(state >> 32U) * values.size() >> 32U];
  }
  return sample;
}

/// The values `margin` places to either side of the rank's place in a sample; at(place) finds one.
template <class At>
Extent bracket(std::size_t centre, std::size_t margin, std::size_t samples, const At& at) {
  return {centre + margin < samples ? at(centre + margin) : -infinity,
          centre >= margin ? at(centre - margin) : infinity};
}

/// It keeps a fifth of the values, and misses the rank about one time in four.
Extent rough_bracket(const OrderKernels& kernels, ConstVector values, std::size_t rank,
                     std::size_t margin, std::uint64_t& state) {
  constexpr std::size_t samples = OrderKernels::most_ranked_values;
  std::array<double, samples> sorted;
  std::array<std::uint32_t, samples> order;
  kernels.rank_values(sample_of<samples>(values, state).data(), samples, order.data(),
                      sorted.data());
  return bracket(rank * samples / values.size(), margin, samples,
                 [&](std::size_t place) { return sorted[place]; });
}

/// It keeps a twelfth, and misses about one time in eighty.
Extent fine_bracket(const OrderKernels& kernels, ConstVector values, std::size_t rank,
                    std::uint64_t& state, WorkCounts& work) {
  constexpr std::size_t samples = 1024;
  const auto sample = sample_of<samples>(values, state);
  std::array<double, samples + Buffer<double>::padding> scratch;
  std::array<double, samples + Buffer<double>::padding> spare;
  return bracket(rank * samples / values.size(), 40, samples, [&](std::size_t place) {
    return value_at_rank(kernels, sample, place, scratch.data(), spare.data(), work);
  });
}

}  // namespace

// Floyd and Rivest's idea: a sample brackets the rank, and one vector pass keeps what is inside.
double value_at_rank(const OrderKernels& kernels, ConstVector values, std::size_t rank,
                     double* scratch, double* spare, WorkCounts& work) {
  assert(rank < values.size());
  constexpr std::size_t fewest_for_fine_bracket = 12'000;  // Chosen for speed.
  std::uint64_t state = values.size();
  bool has_stalled = false;

  while (values.size() > OrderKernels::most_ranked_values) {
    const std::size_t count = values.size();
    // One value alone makes progress however many ties there are.
    Extent range = count >= fewest_for_fine_bracket && !has_stalled
                       ? fine_bracket(kernels, values, rank, state, work)
                       : rough_bracket(kernels, values, rank, has_stalled ? 0 : 3, state);
    Filtered found = kernels.filter(values.data(), count, range, scratch);
    work.visits += count;
    if (rank < found.above || rank >= found.above + found.kept) {
      range = rank < found.above ? Extent{next_above(range.greatest), infinity}
                                 : Extent{-infinity, next_below(range.least)};
      found = kernels.filter(values.data(), count, range, scratch);
      work.visits += count;
    } else if (range.least == range.greatest) {
      return range.least;
    }
    has_stalled = found.kept > count - count / 8;
    rank -= found.above;
    values = {scratch, found.kept};
    std::swap(scratch, spare);
  }
  std::array<double, OrderKernels::most_ranked_values> sorted;
  std::array<std::uint32_t, OrderKernels::most_ranked_values> order;
  kernels.rank_values(values.data(), values.size(), order.data(), sorted.data());
  work.visits += values.size();
  return sorted[rank];
}

}  // namespace permulearn::detail
