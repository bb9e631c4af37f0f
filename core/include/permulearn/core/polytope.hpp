#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/registry.hpp"
#include "permulearn/core/vector.hpp"

namespace permulearn {

/// The most items that a polytope may have.
inline constexpr std::size_t max_items = 100'000'000;

/// PH(c): the convex hull of all permutations of the weights c. A signed one also holds every
/// change of signs, and is for projection only. Copies share their weights.
class PERMULEARN_EXPORT Polytope {
public:
  /// `weights` come in any order and must be finite; a signed polytope's must not be negative.
  explicit Polytope(std::vector<double> weights, bool is_signed = false);

  std::size_t items() const { return weights_->size(); }
  /// c₁ ≥ … ≥ cₙ.
  ConstVector weights() const { return *weights_; }
  bool is_signed() const { return is_signed_; }
  /// d: how many different weights there are.
  std::size_t distinct_weights() const { return distinct_weights_; }
  double weight_sum() const { return weight_sum_; }
  double mean_weight() const { return weight_sum_ / static_cast<double>(items()); }

  /// The vertex v with the least ⟨v, losses⟩. Among equal losses, the earlier item ranks higher.
  void best_vertex(ConstVector losses, Vector vertex) const;
  /// That least ⟨v, losses⟩.
  double best_loss(ConstVector losses) const;

  /// Whether x is inside: no sum of its largest or smallest entries is beyond c's by more than its
  /// own rounding and `tolerance` · Σ|cᵢ|, in which Σ|cᵢ| counts for at most 16 max|cᵢ|.
  bool contains(ConstVector x, double tolerance = 1e-12) const;
  bool is_vertex(ConstVector x) const;

private:
  std::shared_ptr<const std::vector<double>> weights_;
  bool is_signed_;
  std::size_t distinct_weights_ = 1;
  double weight_sum_ = 0;
};

/// Makes a polytope for a given number of items: `polytopes().make("simplex", 10)`.
using PolytopeRegistry = Registry<Polytope, std::size_t>;
PERMULEARN_EXPORT PolytopeRegistry& polytopes();

}  // namespace permulearn
