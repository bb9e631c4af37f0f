#pragma once

#include "permulearn/core/click_model.hpp"

// What the built-in click models share: each item has a fixed attraction θ, the probability that a
// user who looks at it clicks.
namespace permulearn::detail {

Parameter attraction_parameter();
/// Throws InputError if it lists none.
std::vector<double> attraction_of(const Parameters& parameters);

class AttractedUsers : public ClickEpisode {
public:
  ConstVector means() const final { return mean_losses_; }
  std::optional<double> best_reward() const final {
    return best_reward_ ? best_reward_ : best_reward_ = reward(best_list_);
  }

protected:
  /// Deals the attractions to the items in a random order, so that no tie-break is flattered.
  AttractedUsers(std::vector<double> attraction, std::size_t slots, Random& random);

  double attraction(std::uint32_t item) const { return -mean_losses_[item]; }

private:
  std::vector<double> mean_losses_;
  std::vector<std::uint32_t> best_list_;
  /// Found at the first call, since the constructor cannot call `reward`.
  mutable std::optional<double> best_reward_;
};

}  // namespace permulearn::detail
