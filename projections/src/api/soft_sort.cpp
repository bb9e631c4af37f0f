// Soft sorting (Blondel et al. 2020) projects (n, …, 1)/s onto the permutations of a falling row w.
// Both are in order already, so PAV needs no sort and no projector. In a block with the mean w̄ and
// the middle rank m, rank r gets x = w̄ + (m − r)/s. The middles of two neighbours A and B are
// (|A| + |B|)/2 apart, so they pool if s·(w̄_A − w̄_B) reaches that.
#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/error.hpp"
#include "permulearn/projections/detail/jacobian_arrays.hpp"

namespace permulearn::detail {
namespace {

struct Pool {
  std::size_t begin;
  double size;
  double drop;  ///< w̄ − w[begin], so that a large common part of w costs no digits.
};

/// Returns how many pools there are.
std::size_t pool_row(ConstVector w, double strength, std::span<Pool> pools) {
  std::size_t count = 0;
  for (std::size_t rank = 0; rank < w.size(); ++rank) {
    Pool last{rank, 1, 0};
    for (; count > 0; --count) {
      const Pool& before = pools[count - 1];
      const double size = before.size + last.size;
      const double gap = (w[before.begin] - w[last.begin]) + (before.drop - last.drop);
      if (2 * gap * strength < size) {
        break;
      }
      last = {before.begin, size, before.drop - gap / size * last.size};
    }
    pools[count++] = last;
  }
  return count;
}

void require_moderate(double entry) {
  if (!(std::abs(entry) < 1e305)) {  // As for a polytope's weights.
    throw InputError("z has the entry " + format_number(entry) +
                     ", which is not finite or is beyond 1e305; give smaller numbers, or -inf as a "
                     "pad");
  }
}

}  // namespace

void soft_sort(ConstVector falling, double strength, Vector xs, const JacobianOutput& jacobian) {
  const std::size_t items = jacobian.items;
  std::vector<Pool> pools(items);
  for (std::size_t first = 0, row = 0; first < falling.size(); first += items, ++row) {
    const auto place = [&](std::size_t rank, double x, std::size_t block, double share) {
      const std::size_t item = first + items - 1 - rank;
      xs[item] = x;
      jacobian.block_of_item[item] = jacobian.block_of_rank[first + rank] =
          static_cast<std::uint32_t>(block);
      if (!jacobian.shares.empty()) {
        jacobian.shares[item] = share;
        jacobian.gains[item] = share > 0 && share < 1 ? 1 : 0;
      }
    };
    const ConstVector w = falling.subspan(first, items);
    std::size_t end = items;
    for (; end > 0 && w[end - 1] == -HUGE_VAL; --end) {
      place(end - 1, -HUGE_VAL, items, 0);
    }
    jacobian.unmasked_counts[row] = static_cast<std::uint32_t>(end);
    std::ranges::for_each(w.first(end), require_moderate);
    for (std::size_t pool = pool_row(w.first(end), strength, pools); pool-- > 0;) {
      const auto [begin, size, drop] = pools[pool];
      double from_middle = (size - 1) / 2;
      for (std::size_t rank = begin; rank < end; ++rank, from_middle -= 1) {
        place(rank, w[begin] + (drop + from_middle / strength), begin, 1 / size);
      }
      end = begin;
    }
  }
}

}  // namespace permulearn::detail
