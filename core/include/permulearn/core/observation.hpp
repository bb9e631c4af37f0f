#pragma once

#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/vector.hpp"

namespace permulearn {

namespace detail {
class LinearLedger;
}

/// What a learner sees of the losses ℓ after it has played the vertex v.
enum class Feedback {
  full,         ///< All of ℓ.
  semi_bandit,  ///< ℓᵢ where vᵢ ≠ 0.
  bandit,       ///< ⟨v, ℓ⟩ alone.
};

/// One round as the learner may see it. Hidden losses are never stored here.
class PERMULEARN_EXPORT Observation {
public:
  Observation(Feedback feedback, std::size_t items);

  /// Keeps what the feedback allows, and views `vertex` until the next call.
  void reveal(ConstVector vertex, ConstVector losses);

  /// The learner's own play.
  ConstVector vertex() const { return vertex_; }
  /// ⟨v, ℓ⟩.
  double paid() const { return paid_; }
  /// ℓ, with NaN where semi-bandit feedback hides it. Throws std::logic_error for a bandit.
  ConstVector losses() const;

private:
  friend class detail::LinearLedger;  // It does the work of `reveal` within its own pass.

  Feedback feedback_;
  std::vector<double> shown_;
  ConstVector vertex_;
  ConstVector losses_;
  double paid_ = 0;
};

}  // namespace permulearn
