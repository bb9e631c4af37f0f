#pragma once

#include "permulearn/core/click_model.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "run/ledger.hpp"

namespace permulearn::detail {

class ClickLedger final : public Ledger {
public:
  ClickLedger(const Game& game, const ClickModel& model, Random& random);

  void settle(Round& round) override;
  RoundView view(const Round& round) const override;
  ConstVector mean_losses() const override { return episode_->means(); }
  void keep_checkpoint(Stepper& stepper, Curves& curves) override;
  void close(Stepper& stepper, RunRecord& record, bool keeps_details) const override;

  /// As the model stated them in the round just settled.
  std::optional<double> reward() const { return reward_; }
  std::optional<double> best_reward() const { return best_reward_; }

private:
  Random& random_;
  std::unique_ptr<ClickEpisode> episode_;

  std::optional<double> reward_;
  std::optional<double> best_reward_;
  std::vector<std::uint32_t> shown_;
  std::vector<double> clicks_;
  mutable std::vector<double> item_losses_;

  double loss_ = 0;
  bool has_rewards_ = true;
  CompensatedSum pseudo_regret_;
};

}  // namespace permulearn::detail
