#pragma once

#include "permulearn/core/click_model.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "run/ledger.hpp"

namespace permulearn::detail {

/// The game of clicks: a list costs minus its clicks. Clicks on lists that were not shown do not
/// exist, so the only comparator is the list with the best mean.
class ClickLedger final : public Ledger {
public:
  ClickLedger(const Game& game, ClickEpisode& episode, Random& random, Feedback feedback);

  const Observation& settle(ConstVector vertex, ConstVector mean) override;
  RoundView last_round() const override;
  void keep_checkpoint(Curves& curves) override;
  void close(RunRecord& record, bool keeps_details) const override;

private:
  ClickEpisode& episode_;
  Random& random_;

  std::int64_t round_ = 0;
  Observation observation_;
  ConstVector mean_;
  std::vector<std::uint32_t> shown_;
  std::vector<double> clicks_;
  mutable std::vector<double> item_losses_;

  double loss_ = 0;
  bool has_rewards_ = true;
  CompensatedSum pseudo_regret_;
};

}  // namespace permulearn::detail
