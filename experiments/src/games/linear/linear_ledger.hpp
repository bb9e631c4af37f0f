#pragma once

#include "permulearn/core/detail/aligned.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "permulearn/core/environment.hpp"
#include "run/ledger.hpp"

namespace permulearn::detail {

class LinearLedger final : public Ledger {
public:
  LinearLedger(const Game& game, const Environment& environment, Random& random, Feedback feedback);

  void settle(Round& round) override;
  RoundView view(const Round& round) const override;
  ConstVector mean_losses() const override { return episode_->means(); }
  void keep_checkpoint(Stepper& stepper, Curves& curves) override;
  void close(Stepper& stepper, RunRecord& record, bool keeps_details) const override;

private:
  [[noreturn]] void refuse_losses() const;

  const Game& game_;
  const Environment& environment_;
  Random& random_;
  std::unique_ptr<Episode> episode_;
  const RoundKernels& kernels_;
  double squared_length_;
  bool has_segments_;

  AlignedDoubles losses_;
  AlignedDoubles masked_losses_;  ///< Only for a semi-bandit.
  ConstVector seen_losses_;       ///< One of the two, or nothing for a bandit.

  /// Each must be given in every round, or it counts as never given.
  bool has_mean_ = true;
  bool has_means_ = true;
  AlignedDoubles totals_;
  AlignedDoubles mean_totals_;
  AlignedDoubles segment_totals_;
  CompensatedSum loss_;
  CompensatedSum expected_loss_;
  CompensatedSum pseudo_loss_;
  double best_fixed_loss_ = 0;
  double best_in_past_segments_ = 0;
};

}  // namespace permulearn::detail
