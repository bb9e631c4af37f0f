#include "run/weight_log.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/ranking.hpp"

namespace permulearn::detail {

void keep_heaviest(ConstVector weights, std::size_t most, KeptWeights& kept) {
  const auto weight_of = [&](std::size_t item) {
    return std::isnan(weights[item]) ? -HUGE_VAL : weights[item];
  };
  double cutoff = -HUGE_VAL;
  std::size_t ties = weights.size();  // How many may stand at the cutoff.
  if (most < weights.size()) {
    std::vector<double> rising(weights.size());
    for (std::size_t item = 0; item < weights.size(); ++item) {
      rising[item] = weight_of(item);
    }
    sort_values(rising);
    const auto heaviest = std::span(rising).last(most);
    cutoff = heaviest.front();
    ties = static_cast<std::size_t>(std::ranges::count(heaviest, cutoff));
  }
  for (std::uint32_t item = 0; item < weights.size(); ++item) {
    if (const double weight = weight_of(item); weight > cutoff || (weight == cutoff && ties > 0)) {
      ties -= weight == cutoff ? 1 : 0;
      kept.items.push_back(item);
      kept.weights.push_back(weights[item]);
    }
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
