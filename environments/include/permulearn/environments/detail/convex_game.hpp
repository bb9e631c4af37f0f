#pragma once

#include <algorithm>

#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "permulearn/environments/convex_loss.hpp"
#include "permulearn/environments/detail/record_episode.hpp"

// The convex game. A round is a row a of a table, and weights x that sum to 1 cost loss(⟨x, a⟩).
namespace permulearn::detail {

struct PERMULEARN_EXPORT ConvexTable {
  /// What its users read in place of the total loss.
  enum class Outcome { rmse, mean_loss, wealth };

  std::size_t items = 0;
  /// Row after row: forecasts, or price ratios. Rows past the last target are not scored.
  std::vector<double> values;
  std::vector<double> targets;
  /// Each row's line in the file, and its least and greatest value.
  std::vector<std::size_t> lines;
  std::vector<double> lows;
  std::vector<double> highs;
  std::vector<std::string> dates;  ///< Each row's; or none.
  /// Whether a value may be NaN, for an item that takes no part in that round. No fixed point is
  /// then the best in a convex sense, so there is no regret.
  bool allows_absence = false;

  std::shared_ptr<const ConvexLoss> loss;
  /// Whether a shift of forecast and target alike leaves the loss as it is.
  bool is_of_error = false;
  Outcome outcome = Outcome::mean_loss;
  double fee = 0;

  ConstVector row(std::size_t index) const {
    return ConstVector(values).subspan(index * items, items);
  }
  /// How many rounds' forecasts a run keeps. Resampling can make more, and memory must stay flat.
  std::size_t kept_forecasts() const {
    return outcome == Outcome::wealth ? 0 : std::max<std::size_t>(targets.size(), 100'000);
  }
  /// The play that the weights x make: x on the items present, scaled to sum to 1, or even on them
  /// if x gives them nothing. It is x itself, or else is written to `room`.
  ConstVector play_of(std::size_t index, ConstVector x, std::vector<double>& room) const;
  /// ⟨play, a⟩, which no rounding takes beyond the row's own values.
  double combine(std::size_t index, ConstVector play) const {
    const double sum = allows_absence ? dot_of_present(index, play) : dot(play, row(index));
    return std::clamp(sum, lows[index], highs[index]);
  }

private:
  double dot_of_present(std::size_t index, ConstVector play) const;
};

/// What one sequence of weights has cost.
class PERMULEARN_EXPORT ConvexAccount {
public:
  struct Totals {
    double loss;
    double fee_loss;
  };

  explicit ConvexAccount(const ConvexTable& table) : table_(table) {}

  /// Returns the round's loss.
  double charge(std::size_t row, ConstVector weights);
  /// ⟨the play, the row⟩, in the round last charged.
  double combined() const { return combined_; }
  Totals totals() const { return {loss_.value(), fee_loss_.value()}; }

private:
  const ConvexTable& table_;
  std::vector<double> play_;
  double combined_ = 0;
  CompensatedSum loss_;
  CompensatedSum fee_loss_;
  /// The last weights, as the prices have moved them.
  std::vector<double> drifted_;
};

/// The best in hindsight, for the rows of one run.
struct Hindsight {
  /// The least total loss of any point of the polytope, at each checkpoint. Where items may be
  /// absent, there is only the best item.
  std::vector<double> least_losses;
  /// The point that has the last of those, and the most by which another can be better.
  std::vector<double> best_mix;
  double gap = 0;
  /// The largest such gap at any checkpoint where it stayed above the tolerance; else 0.
  double uncertified_gap = 0;
  std::size_t best_item = 0;
  /// The totals at each checkpoint of the best item, the uniform mix, and the best mix if there is
  /// one.
  std::vector<std::vector<ConvexAccount::Totals>> baselines = {};
};

/// A further base of an environment of the convex game, whose episodes are RecordEpisodes.
class PERMULEARN_EXPORT ConvexGame {
public:
  virtual ~ConvexGame() = default;

  virtual const ConvexTable& table() const = 0;
  /// For the run that draws its rows from `random`. Runs with the same rows share the work.
  virtual std::shared_ptr<const Hindsight> hindsight(const Game& game,
                                                     const std::vector<std::int64_t>& checkpoints,
                                                     Random random) const = 0;
};

}  // namespace permulearn::detail
