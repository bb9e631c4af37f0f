#include "run/weight_log.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "permulearn/core/detail/lists.hpp"

namespace permulearn::detail {

void keep_heaviest(ConstVector weights, std::size_t most, KeptWeights& kept) {
  const std::size_t first = kept.items.size();
  kept.items.resize(first + std::min(most, weights.size()));
  const auto items = std::span(kept.items).subspan(first);
  if (items.size() == weights.size()) {
    std::iota(items.begin(), items.end(), 0U);
  } else {
    list_highest(weights, items);
  }
  for (const std::uint32_t item : items) {
    kept.weights.push_back(weights[item]);
  }
}

void number_by_rank(ConstVector mean_losses, RunRecord& record) {
  if (std::ranges::any_of(mean_losses, [](double mean) { return std::isnan(mean); })) {
    return;
  }
  std::vector<std::pair<double, std::uint32_t>> ranked(mean_losses.size());
  for (std::uint32_t item = 0; item < ranked.size(); ++item) {
    ranked[item] = {mean_losses[item], item};
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<std::uint32_t> rank_of(ranked.size());
  for (std::uint32_t rank = 0; rank < ranked.size(); ++rank) {
    rank_of[ranked[rank].second] = rank;
  }
  for (KeptWeights* kept : {&record.final_weights, &record.weights}) {
    for (std::uint32_t& item : kept->items) {
      item = rank_of[item];
    }
  }
  record.has_ranks = true;
}

}  // namespace permulearn::detail
