#include "permulearn/core/detail/ranking.hpp"

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include "permulearn/core/detail/checks.hpp"

namespace permulearn::detail {

void sort_values(Vector values) {
  // A call of vqsort has a fixed cost of microseconds, and pads with the largest finite double.
  if (values.size() >= 96 &&
      std::ranges::all_of(values, [](double v) { return std::isfinite(v); })) {
    hwy::Sorter()(values.data(), values.size(), hwy::SortAscending());
  } else {
    std::sort(values.begin(), values.end());
  }
}

void sort_items(ConstVector values, std::span<std::uint32_t> order) {
  std::iota(order.begin(), order.end(), 0U);
  std::sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
    return values[a] != values[b] ? values[a] > values[b] : a < b;
  });
}

void require_mean(const Polytope& polytope, ConstVector x) {
  require_size("the point", x.size(), polytope.items());
  if (polytope.is_signed()) {
    throw InputError("a signed polytope is for projection only; choose an unsigned one");
  }
  if (!polytope.contains(x, 1e-9)) {
    throw InputError(
        "the point is outside the polytope, so no mixture of vertices has it as its mean; project "
        "it first, in doubles");
  }
}

bool is_permutahedron(const Polytope& polytope) {
  auto expected = static_cast<double>(polytope.items());
  return std::all_of(polytope.weights().begin(), polytope.weights().end(),
                     [&](double weight) { return weight == expected--; });
}

}  // namespace permulearn::detail
