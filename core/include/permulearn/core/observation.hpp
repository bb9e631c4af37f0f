#pragma once

#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/vector.hpp"

namespace permulearn {

namespace detail {
class LinearLedger;
}

/// What a learner sees after it has played the vertex v against the losses ℓ, or shown it to a
/// user.
enum class Feedback {
  full,         ///< All of ℓ.
  semi_bandit,  ///< ℓᵢ where vᵢ ≠ 0.
  bandit,       ///< ⟨v, ℓ⟩ alone.
  clicks,       ///< Which slots of its list were clicked. See click_model.hpp.
};

/// One round as the learner may see it. Hidden losses are never stored here.
class PERMULEARN_EXPORT Observation {
public:
  Observation(Feedback feedback, std::size_t items);

  /// Keeps what the feedback allows, and views `vertex` until the next call.
  void reveal(ConstVector vertex, ConstVector losses);
  /// Views all three until the next call. `shown` lists the items that `vertex` weights, by slot.
  void reveal_clicks(ConstVector vertex, Order shown, ConstVector clicks);

  /// The learner's own play.
  ConstVector vertex() const { return vertex_; }
  /// ⟨v, ℓ⟩; under a click model, minus the number of clicks.
  double paid() const { return paid_; }
  /// ℓ, with NaN where semi-bandit feedback hides it. Throws std::logic_error for a bandit, and
  /// under clicks.
  ConstVector losses() const;

  /// The item in each slot, from the top. Empty unless the feedback is clicks, as is the next.
  Order shown() const { return shown_; }
  /// For each slot, 1 if it was clicked and else 0.
  ConstVector clicks() const { return clicks_; }

private:
  friend class Player;
  friend class detail::LinearLedger;  // It does the work of `reveal` within its own pass.

  Feedback feedback_;
  std::vector<double> seen_losses_;
  ConstVector vertex_;
  ConstVector losses_;
  Order shown_;
  ConstVector clicks_;
  double paid_ = 0;
};

}  // namespace permulearn
