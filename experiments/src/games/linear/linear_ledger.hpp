#pragma once

#include "games/linear/loss_source.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "permulearn/learners/detail/block_learner.hpp"

namespace permulearn::detail {

class LinearLedger final : public Ledger {
public:
  /// Whoever shares the source makes its blocks. It must outlive the ledger.
  LinearLedger(LossSource& shared, Feedback feedback);
  /// Makes each round's losses after the play, and then shows that play to the environment.
  LinearLedger(std::unique_ptr<LossSource> own, Feedback feedback);

  void settle(Round& round) override;
  LossBlock* shared_block() override { return own_source_ ? nullptr : &source_.block(); }
  void settle_block(const BlockPlays& plays) override;
  RoundView view(const Round& round) const override;
  ConstVector mean_losses() const override { return source_.episode().means(); }
  void keep_checkpoint(Stepper& stepper, Curves& curves) override;
  void close(Stepper& stepper, RunRecord& record, bool keeps_details) const override;

private:
  std::size_t row_of(const Round& round) const {
    return static_cast<std::size_t>(round.round() - source_.block().first_round);
  }

  LossSource& source_;
  std::unique_ptr<LossSource> own_source_;
  const RoundKernels& kernels_;
  double squared_length_;
  bool shows_all_;
  AlignedDoubles masked_losses_;  ///< Only for a semi-bandit.

  bool has_mean_ = true;  ///< It must be given in every round, or it counts as never given.
  CompensatedSum loss_;
  CompensatedSum expected_loss_;
  CompensatedSum pseudo_loss_;
  bool has_played_blocks_ = false;  ///< Only a built-in learner does.
};

}  // namespace permulearn::detail
