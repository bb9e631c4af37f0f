#pragma once

#include "permulearn/core/detail/aligned.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "run/ledger.hpp"

namespace permulearn::detail {

/// The linear game: a vertex v costs ⟨v, ℓ⟩, and the comparator is the best fixed vertex.
class LinearLedger final : public Ledger {
public:
  LinearLedger(const Game& game, const Environment& environment, Episode& episode, Random& random,
               Feedback feedback);

  const Observation& settle(ConstVector vertex, ConstVector mean) override;
  RoundView last_round() const override;
  void keep_checkpoint(Curves& curves) override;
  void close(RunRecord& record, bool keeps_details) const override;

private:
  [[noreturn]] void refuse_losses() const;
  bool is_given(ConstVector values, bool& has_been, const char* what) const;

  const Game& game_;
  const Environment& environment_;
  Episode& episode_;
  Random& random_;
  const RoundKernels& kernels_;
  double squared_length_;
  bool has_segments_;

  std::int64_t round_ = 0;
  Observation observation_;
  ConstVector mean_;
  AlignedDoubles losses_;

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
