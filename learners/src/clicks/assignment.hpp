#pragma once

#include <vector>

#include "permulearn/core/vector.hpp"

namespace permulearn::detail {

/// Gives each of k slots an item of its own, so that the sum of their gains is largest. It is the
/// Hungarian method by shortest augmenting paths: O(k²n), without allocating.
///
/// Slots and items have prices, and a pair's slack is their sum less its gain. No slack is
/// negative, an assigned pair's is 0, and a free item's price is 0; together these prove the
/// assignment best. Each new slot reaches a free item by the path of least slack, which Dijkstra's
/// method finds. The prices then move so that this path has no slack, and the items along it change
/// slots.
class Assignment {
public:
  Assignment(std::size_t slots, std::size_t items);

  /// `gains` is finite, by slot and then by item. Writes the item of each slot.
  void solve(ConstVector gains, std::span<std::uint32_t> chosen);

private:
  void add_slot(std::uint32_t added, ConstVector gains, std::span<std::uint32_t> chosen);

  std::vector<double> slot_prices_;
  std::vector<double> item_prices_;
  std::vector<std::uint32_t> slot_of_;
  std::vector<double> distances_;
  std::vector<std::uint32_t> reached_from_;
  std::vector<std::uint8_t> is_settled_;
};

}  // namespace permulearn::detail
