#include "ordering/sorter.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <numeric>
#include <utility>

#include "numeric/double_double.hpp"

namespace permulearn::detail {
namespace {

// The sizes and shares in this file were chosen for speed. None can change the order.
constexpr unsigned most_digit_bits = 12;
/// An item and its high digit share 32 bits.
constexpr std::size_t most_radix_sorted = std::size_t{1} << (32 - most_digit_bits);
constexpr std::size_t fewest_to_split = 512;
/// A call of vqsort has a fixed cost of microseconds.
constexpr std::size_t fewest_for_vqsort = 96;

bool needs_scratch(std::size_t capacity) { return capacity > OrderKernels::most_ranked_values; }

unsigned bits_for(std::uint64_t largest) { return static_cast<unsigned>(std::bit_width(largest)); }

/// Whether some sampled pairs of different values would share a key.
bool is_crowded(ConstVector values, double scale) {
  const std::size_t pairs = std::min<std::size_t>(values.size() / 64, 16);
  const std::size_t half = values.size() / 2;
  std::size_t shared = 0;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const std::size_t first = pair * half / pairs;
    const double distance = std::abs(values[first] - values[first + half]) * scale;
    shared += values[first] != values[first + half] && distance < 1 ? 1 : 0;
  }
  return shared >= 2;
}

[[maybe_unused]] bool is_the_one_order(ConstVector values, const std::uint32_t* order,
                                       const double* sorted) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool follows = i == 0 || sorted[i] < sorted[i - 1] ||
                         (sorted[i] == sorted[i - 1] && order[i] > order[i - 1]);
    if (!follows || order[i] >= values.size() || values[order[i]] != sorted[i]) {
      return false;
    }
  }
  return true;
}

}  // namespace

Sorter::Sorter(std::size_t capacity, bool warm_start)
    : warm_start_(warm_start && needs_scratch(capacity)) {
  if (needs_scratch(capacity)) {
    keys_ = Buffer<std::uint32_t>(capacity);

    words_ = Buffer<std::uint64_t>(capacity);
  }
  if (capacity > kernels_.most_packed) {
    spare_ = Buffer<std::uint32_t>(std::min(capacity, most_radix_sorted));
    digit_counts_ = Buffer<std::uint32_t>(std::size_t{2} << most_digit_bits);
  }
  if (capacity >= fewest_to_split) {
    split_values_ = Buffer<double>(capacity);
    split_items_ = Buffer<std::uint32_t>(capacity);
  }
}

void Sorter::sort(ConstVector values, Extent extent, std::uint32_t* order, double* sorted,
                  WorkCounts& work) {
  const std::size_t count = values.size();
  const bool has_last_order = warm_start_ && last_count_ == count;
  last_count_ = count;
  if (has_last_order && needs_scratch(count) && sort_from_last_order(values, order, sorted)) {
    ++work.warm_starts;
  } else {
    ++work.sorts;
    if (count < fewest_to_split || !sort_across_gap(values, extent, order, sorted)) {
      sort_afresh(values, extent, order, sorted);
    }
  }
  assert(is_the_one_order(values, order, sorted));
}

void Sorter::sort_afresh(ConstVector values, Extent extent, std::uint32_t* order, double* sorted) {
  if (!needs_scratch(values.size())) {
    kernels_.rank_values(values.data(), values.size(), order, sorted);
  } else if (!sort_by_coarse_keys(values, extent, order, sorted)) {
    sort_by_words(values, extent, order);
    kernels_.gather(values.data(), order, values.size(), sorted);
  }
}

// One wide gap would leave linear keys no digits for the values on either side. If a sample shows
// one, each side is sorted on its own scale.
bool Sorter::sort_across_gap(ConstVector values, Extent extent, std::uint32_t* order,
                             double* sorted) {
  const std::size_t count = values.size();
  const double pivot = extent.least / 2 + extent.greatest / 2;
  const double reach = 0.99 * (extent.greatest - pivot);
  for (std::size_t probe = 1; probe < 32; ++probe) {
    if (!(std::abs(values[probe * count / 32] - pivot) > reach)) {
      return false;
    }
  }
  double* split = split_values_.data();
  std::uint32_t* items = split_items_.data();
  std::copy(values.begin(), values.end(), split);
  std::iota(items, items + count, 0U);
  const std::size_t above = kernels_.partition(split, pivot, split, items, count, sorted, order);
  for (const auto& [begin, end] : {std::pair<std::size_t, std::size_t>{0, above}, {above, count}}) {
    if (begin < end) {
      sort_afresh({split + begin, end - begin}, kernels_.extent(split + begin, end - begin),
                  order + begin, sorted + begin);
    }
    for (std::size_t i = begin; i < end; ++i) {
      order[i] = items[begin + order[i]];
    }
  }
  return true;
}

bool Sorter::sort_from_last_order(ConstVector values, std::uint32_t* order, double* sorted) {
  // A few neighbours tell unrelated input, in which every second pair is out of order.
  constexpr std::size_t probes = 24;
  const std::size_t stride = (values.size() - 1) / probes;
  std::size_t rising = 0;
  for (std::size_t probe = 0; probe < probes; ++probe) {
    rising += values[order[probe * stride]] < values[order[probe * stride + 1]] ? 1 : 0;
  }
  if (rising > probes / 4) {
    return false;
  }
  kernels_.gather(values.data(), order, values.size(), sorted);
  return repair(values.size(), order, sorted);
}

// Sorts by a short key that is linear in the value, then repairs the few pairs that share a key.
bool Sorter::sort_by_coarse_keys(ConstVector values, Extent extent, std::uint32_t* order,
                                 double* sorted) {
  const std::size_t count = values.size();
  const bool is_ranked = count <= OrderKernels::most_ranked_keys;
  const bool is_packed = count <= kernels_.most_packed;
  const unsigned item_bits = bits_for(count - 1);
  const unsigned key_bits = is_ranked   ? 15
                            : is_packed ? std::min(32 - item_bits, 24U)
                                        : std::min(item_bits + 6, 2 * most_digit_bits);
  const double scale = ((1U << key_bits) - 1) / (extent.greatest - extent.least);
  if (count > most_radix_sorted || !std::isfinite(scale) || is_crowded(values, scale)) {
    return false;
  }
  std::uint32_t* keys = keys_.data();
  kernels_.quantize(values.data(), count, extent.greatest, scale, keys);
  if (is_ranked) {
    kernels_.rank_keys(keys, count, order);
  } else if (is_packed) {
    for (std::size_t i = 0; i < count; ++i) {
      order[i] = keys[i] << item_bits | static_cast<std::uint32_t>(i);
    }
    vqsort_(order, count, hwy::SortAscending());
    for (std::size_t i = 0; i < count; ++i) {
      order[i] &= (1U << item_bits) - 1;
    }
  } else if (!radix_sort(count, key_bits, order)) {
    return false;
  }
  kernels_.gather(values.data(), order, count, sorted);
  return repair(count, order, sorted);
}

// Two stable passes, the low digit first. Gives up if the keys crowd into one high digit.
bool Sorter::radix_sort(std::size_t count, unsigned key_bits, std::uint32_t* order) {
  const unsigned low_bits = key_bits / 2;
  const unsigned high_bits = key_bits - low_bits;
  const std::uint32_t low_mask = (1U << low_bits) - 1;
  const std::uint32_t high_mask = (1U << high_bits) - 1;
  const std::uint32_t* keys = keys_.data();
  std::uint32_t* spare = spare_.data();
  std::uint32_t* low_places = digit_counts_.data();
  std::uint32_t* high_places = low_places + high_mask + 1;

  std::fill_n(low_places, 2 * (high_mask + std::size_t{1}), 0);
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t key = keys[i];
    ++low_places[key & low_mask];
    ++high_places[key >> low_bits];
  }
  std::uint32_t low_total = 0;
  std::uint32_t high_total = 0;
  std::uint32_t fullest = 0;
  for (std::size_t digit = 0; digit <= high_mask; ++digit) {
    fullest = std::max(fullest, high_places[digit]);
    low_total += std::exchange(low_places[digit], low_total);
    high_total += std::exchange(high_places[digit], high_total);
  }
  if (fullest > 2 * low_mask) {
    return false;
  }
  for (std::uint32_t i = 0; i < count; ++i) {
    const std::uint32_t key = keys[i];
    spare[low_places[key & low_mask]++] = i << high_bits | key >> low_bits;
  }
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint32_t word = spare[i];
    order[high_places[word & high_mask]++] = word >> high_bits;
  }
  return true;
}

// Insertion sort from the places that are out of order. Gives up after 2n moves.
bool Sorter::repair(std::size_t count, std::uint32_t* order, double* sorted) {
  const std::size_t faults = kernels_.list_disorder(sorted, order, count, keys_.data());
  if (faults > count / 4) {
    return false;
  }
  std::size_t moves = 0;
  for (std::size_t fault = 0; fault < faults; ++fault) {
    for (std::size_t next = keys_[fault]; next < count; ++next) {
      const double value = sorted[next];
      const std::uint32_t item = order[next];
      std::size_t place = next;
      for (; place > 0 && value >= sorted[place - 1] &&
             (value > sorted[place - 1] || item < order[place - 1]);
           --place) {
        sorted[place] = sorted[place - 1];
        order[place] = order[place - 1];
      }
      if (place == next) {
        break;
      }
      sorted[place] = value;
      order[place] = item;
      moves += next - place;
      if (moves > 2 * count) {
        return false;
      }
    }
  }
  return true;
}

// A word holds the leading bits of a value's distance, in doubles, from the greatest, and then its
// item. Words that share those bits are sorted again by the bits that were cut off.
void Sorter::sort_by_words(ConstVector values, Extent extent, std::uint32_t* order) {
  const std::size_t count = values.size();
  const auto distance = [top = ordered_bits(extent.greatest)](double value) {
    return static_cast<std::uint64_t>(top) - static_cast<std::uint64_t>(ordered_bits(value));
  };
  const unsigned item_bits = bits_for(count - 1);
  const std::uint64_t item_mask = (std::uint64_t{1} << item_bits) - 1;
  const unsigned cut_bits = std::max(bits_for(distance(extent.least)) + item_bits, 64U) - 64;
  std::uint64_t* words = words_.data();
  for (std::size_t i = 0; i < count; ++i) {
    words[i] = distance(values[i]) >> cut_bits << item_bits | i;
  }
  sort_words(words, count);

  for (std::size_t begin = 0, end = 1; cut_bits > 0 && end < count; begin = end++) {
    while (end < count && (words[end] ^ words[begin]) <= item_mask) {
      ++end;
    }
    if (end - begin > 1) {
      for (std::size_t i = begin; i < end; ++i) {
        const std::uint64_t item = words[i] & item_mask;
        words[i] = (distance(values[item]) << (64 - cut_bits)) | item;
      }
      sort_words(words + begin, end - begin);
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    order[i] = static_cast<std::uint32_t>(words[i] & item_mask);
  }
}

void Sorter::sort_words(std::uint64_t* words, std::size_t count) const {
  if (std::is_sorted(words, words + count)) {
    return;
  }
  if (count < fewest_for_vqsort) {
    std::sort(words, words + count);
  } else {
    vqsort_(words, count, hwy::SortAscending());
  }
}

}  // namespace permulearn::detail
