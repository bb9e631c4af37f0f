#include "permulearn/core/detail/ranking.hpp"

#include <algorithm>
#include <numeric>

namespace permulearn::detail {

void sort_items(ConstVector values, std::span<std::uint32_t> order) {
  std::iota(order.begin(), order.end(), 0U);
  std::sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
    return values[a] != values[b] ? values[a] > values[b] : a < b;
  });
}

bool is_permutahedron(const Polytope& polytope) {
  auto expected = static_cast<double>(polytope.items());
  return std::all_of(polytope.weights().begin(), polytope.weights().end(),
                     [&](double weight) { return weight == expected--; });
}

}  // namespace permulearn::detail
