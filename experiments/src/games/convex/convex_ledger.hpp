#pragma once

#include "permulearn/core/detail/sum.hpp"
#include "permulearn/environments/detail/convex_game.hpp"
#include "run/ledger.hpp"

namespace permulearn::detail {

class ConvexLedger final : public Ledger {
public:
  ConvexLedger(const Game& game, const Environment& environment, const ConvexGame& source,
               Random& random);

  void settle(Round& round) override;
  RoundView view(const Round& round) const override;
  void keep_checkpoint(Stepper& stepper, Curves& curves) override;
  void close(Stepper& stepper, RunRecord& record, bool keeps_details) const override;

private:
  /// What one sequence of weights has cost.
  class Account {
  public:
    explicit Account(const ConvexTable& table) : table_(table) {}

    /// Returns the round's loss.
    double charge(std::size_t row, ConstVector weights);
    /// ⟨the play, the row⟩, in the round last charged.
    double combined() const { return combined_; }
    double loss() const { return loss_.value(); }
    void keep_outcome(Curves& curves, std::int64_t round) const;

  private:
    const ConvexTable& table_;
    std::vector<double> play_;
    double combined_ = 0;
    CompensatedSum loss_;
    CompensatedSum fee_loss_;
    /// The last weights, as the prices have moved them.
    std::vector<double> drifted_;
  };

  bool has_regret() const { return !table_.allows_absence; }
  void require_inside(bool is_inside) const;
  std::vector<double> next_weights(Stepper& stepper) const;

  const Game& game_;
  const ConvexTable& table_;
  Random& random_;
  std::unique_ptr<Episode> episode_;
  std::shared_ptr<const Hindsight> hindsight_;

  std::size_t checkpoints_ = 0;
  bool has_mean_ = true;
  std::vector<double> x_;
  std::vector<double> gradient_;
  double paid_ = 0;

  Account account_;
  std::array<std::vector<double>, Baseline::count> fixed_weights_;
  std::vector<Account> fixed_accounts_;
  std::vector<Baseline> baselines_;
  ConvexDetails details_;
};

}  // namespace permulearn::detail
