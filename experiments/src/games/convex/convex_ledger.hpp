#pragma once

#include "permulearn/environments/detail/convex_game.hpp"
#include "run/ledger.hpp"

namespace permulearn::detail {

/// What a run keeps in its `game_fields`: the first alone, unless it is a first repetition.
struct ConvexDetails {
  static constexpr std::uint64_t no_item = ~std::uint64_t{0};

  double uncertified_gap = 0;  ///< As in Hindsight.
  std::uint64_t best_item = no_item;
  std::vector<double> best_mix;
  double best_mix_gap = 0;
  /// Each round's row and combined forecast, up to ConvexTable::kept_forecasts.
  std::vector<std::uint64_t> rows;
  std::vector<double> forecasts;
  /// The weights for the round after the last.
  std::vector<double> next_weights;

  template <class Visit>
  void visit(Visit& field) {
    field("uncertified_gap", uncertified_gap);
    field("best_item", best_item);
    field("best_mix", best_mix);
    field("best_mix_gap", best_mix_gap);
    field("rows", rows);
    field("forecasts", forecasts);
    field("next_weights", next_weights);
  }
};

class ConvexLedger final : public Ledger {
public:
  ConvexLedger(const Game& game, const Environment& environment, const ConvexGame& source,
               Random& random);

  void settle(Round& round) override;
  RoundView view(const Round& round) const override;
  void keep_checkpoint(Stepper& stepper, Curves& curves) override;
  void close(Stepper& stepper, RunRecord& record, bool keeps_details) const override;

private:
  bool has_regret() const { return !table_.allows_absence; }
  void require_inside(bool is_inside) const;
  void keep_outcome(Curves& curves, ConvexAccount::Totals totals, std::int64_t round) const;
  std::vector<double> next_weights(Stepper& stepper) const;

  const Game& game_;
  const ConvexTable& table_;
  Random& random_;
  std::unique_ptr<Episode> episode_;
  std::vector<std::int64_t> checkpoints_;
  std::shared_ptr<const Hindsight> hindsight_;

  bool has_mean_ = true;
  std::vector<double> x_;
  std::vector<double> gradient_;
  double paid_ = 0;

  ConvexAccount account_;
  ConvexDetails details_;
};

}  // namespace permulearn::detail
