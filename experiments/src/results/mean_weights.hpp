#pragma once

#include <unordered_map>

#include "permulearn/core/environment.hpp"

namespace permulearn::detail {

/// The weights of one round, averaged over runs that each kept only their heaviest items. An item
/// that a run left out counts with the mean weight of all that it left out.
class MeanWeights {
public:
  void add(const Polytope& polytope, Order items, ConstVector weights);

  std::size_t runs() const { return runs_; }
  double of(std::uint32_t item) const;
  /// Up to `most` of the items that some run kept, from the heaviest down.
  std::vector<std::uint32_t> heaviest(std::size_t most) const;

private:
  std::size_t runs_ = 0;
  double rest_total_ = 0;
  std::unordered_map<std::uint32_t, double> totals_above_rest_;
};

/// What the items are called in results: by name, by true rank, or else by number. All differ.
class ItemNames {
public:
  /// A summary names no more than the heaviest so many.
  static constexpr std::size_t most_named = 1000;

  ItemNames(const Environment& environment, bool are_ranks);

  std::string operator[](std::size_t item) const;

private:
  std::vector<std::string> names_;
  bool are_ranks_;
};

}  // namespace permulearn::detail
