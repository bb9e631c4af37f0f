#include "clicks/assignment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace permulearn::detail {
namespace {

constexpr std::uint32_t no_slot = std::numeric_limits<std::uint32_t>::max();

}  // namespace

Assignment::Assignment(std::size_t slots, std::size_t items)
    : slot_prices_(slots),
      item_prices_(items),
      slot_of_(items),
      distances_(items),
      reached_from_(items),
      is_settled_(items) {}

void Assignment::solve(ConstVector gains, std::span<std::uint32_t> chosen) {
  std::ranges::fill(slot_prices_, 0);
  std::ranges::fill(item_prices_, 0);
  std::ranges::fill(slot_of_, no_slot);
  for (std::uint32_t slot = 0; slot < chosen.size(); ++slot) {
    add_slot(slot, gains, chosen);
  }
}

void Assignment::add_slot(std::uint32_t added, ConstVector gains, std::span<std::uint32_t> chosen) {
  const std::size_t items = item_prices_.size();
  std::ranges::fill(distances_, HUGE_VAL);
  std::ranges::fill(is_settled_, 0);
  std::uint32_t nearest = 0;
  double length = 0;
  for (std::uint32_t slot = added; slot != no_slot; slot = slot_of_[nearest]) {
    const double start = length + slot_prices_[slot];
    const ConstVector row = gains.subspan(slot * items, items);
    length = HUGE_VAL;
    for (std::uint32_t item = 0; item < items; ++item) {
      if (is_settled_[item] != 0) {
        continue;
      }
      if (const double distance = start + item_prices_[item] - row[item];
          distance < distances_[item]) {
        distances_[item] = distance;
        reached_from_[item] = slot;
      }
      if (distances_[item] < length) {
        length = distances_[item];
        nearest = item;
      }
    }
    is_settled_[nearest] = 1;
  }

  slot_prices_[added] -= length;
  for (std::uint32_t slot = 0; slot < added; ++slot) {
    if (const std::uint32_t item = chosen[slot]; is_settled_[item] != 0) {
      item_prices_[item] += length - distances_[item];
      slot_prices_[slot] -= length - distances_[item];
    }
  }
  for (std::uint32_t item = nearest, slot = no_slot; slot != added;) {
    slot = slot_of_[item] = reached_from_[item];
    item = std::exchange(chosen[slot], item);
  }
}

}  // namespace permulearn::detail
