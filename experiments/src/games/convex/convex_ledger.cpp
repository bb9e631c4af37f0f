#include "games/convex/convex_ledger.hpp"

#include <cmath>

#include "store/fields.hpp"

namespace permulearn::detail {
namespace {

/// How far a learner's weights may miss the polytope: about √ε, the accuracy of a general solver.
constexpr double weight_slack = 1e-8;

}  // namespace

void ConvexLedger::keep_outcome(Curves& curves, ConvexAccount::Totals totals,
                                std::int64_t round) const {
  const double mean = totals.loss / static_cast<double>(round);
  if (table_.outcome == ConvexTable::Outcome::rmse) {
    keep_metric(curves, Metric::rmse, std::sqrt(mean));
  } else if (table_.outcome == ConvexTable::Outcome::mean_loss) {
    keep_metric(curves, Metric::mean_loss, mean);
  } else if (totals.loss > -345) {  // Past 10¹⁵⁰, its standard error would overflow.
    keep_metric(curves, Metric::wealth, std::exp(-totals.loss));
    keep_metric(curves, Metric::wealth_after_fees, std::exp(-totals.loss - totals.fee_loss));
  }
}

ConvexLedger::ConvexLedger(const Game& game, const Environment& environment,
                           const ConvexGame& source, Random& random)
    : game_(game),
      table_(source.table()),
      random_(random),
      episode_(environment.start(game, random)),
      checkpoints_(checkpoints(game.rounds)),
      hindsight_(source.hindsight(game, checkpoints_, random)),
      gradient_(table_.items),
      account_(table_) {}

void ConvexLedger::require_inside(bool is_inside) const {
  if (!is_inside) {
    throw BrokenRule("the learner's weights " + Value(x_).to_string() +
                     " are outside the polytope; its mean, or else its vertex, must lie inside");
  }
}

void ConvexLedger::settle(Round& round) {
  has_mean_ = has_mean_ && !round.mean().empty();
  x_.assign(round.weights().begin(), round.weights().end());
  // The full test needs a sort, and waits for a checkpoint.
  const ConstVector c = game_.polytope.weights();
  double sum = 0;
  for (const double weight : x_) {
    require_inside(weight >= c.back() - weight_slack && weight <= c.front() + weight_slack);
    sum += weight;
  }
  require_inside(std::abs(sum - 1) <= weight_slack);

  const std::size_t row = static_cast<RecordEpisode&>(*episode_).next_record(random_);
  paid_ = account_.charge(row, x_);
  const double combined = account_.combined();
  const double slope = table_.loss->slope(combined, table_.targets[row]);
  if (!std::isfinite(paid_) || !std::isfinite(slope)) {
    throw BrokenRule("the loss or its slope is no finite number at the forecast " +
                     Value(combined).to_string());
  }
  scale(gradient_, slope, table_.row(row));
  if (table_.allows_absence) {
    // What the play pays, so that an absent item neither gains nor loses against it.
    std::ranges::replace_if(
        gradient_, [](double each) { return std::isnan(each); }, slope * combined);
  }
  round.reveal(x_, gradient_);

  if (details_.rows.size() < table_.kept_forecasts()) {
    details_.rows.push_back(row);
    details_.forecasts.push_back(combined);
  }
}

RoundView ConvexLedger::view(const Round& round) const {
  return {round.round(), x_, {}, gradient_, paid_, std::nan("")};
}

void ConvexLedger::keep_checkpoint(Stepper& stepper, Curves& curves) {
  require_inside(game_.polytope.contains(x_, weight_slack));
  if (has_regret()) {
    const double least = hindsight_->least_losses[curves[Metric::regret].size()];
    keep_metric(curves, Metric::regret, account_.totals().loss - least);
  }
  keep_outcome(curves, account_.totals(), stepper.round().round());
}

// A learner need not be able to go past its horizon. It then has no weights for tomorrow.
std::vector<double> ConvexLedger::next_weights(Stepper& stepper) const {
  try {
    stepper.begin();
    const ConstVector next = stepper.play().weights();
    return game_.polytope.contains(next, 1e-9) ? std::vector(next.begin(), next.end())
                                               : std::vector<double>();
  } catch (const std::exception&) {
    return {};
  }
}

void ConvexLedger::close(Stepper& stepper, RunRecord& record, bool keeps_details) const {
  record.loss = account_.totals().loss;
  record.best_fixed_loss = has_regret() ? hindsight_->least_losses.back() : 0;
  for (const std::vector<ConvexAccount::Totals>& totals : hindsight_->baselines) {
    Account& baseline = record.baselines.emplace_back();
    baseline.loss = totals.back().loss;
    for (std::size_t i = 0; i < totals.size(); ++i) {
      keep_outcome(baseline.curves, totals[i], checkpoints_[i]);
    }
  }
  // A gradient depends on the play, and with no mean on the round's own draw, for which no bound
  // allows.
  if (!has_mean_ || !has_regret() || !stepper.learner().bound_covers_reactions()) {
    record.curves[Metric::bound].clear();
  }
  ConvexDetails details = keeps_details ? details_ : ConvexDetails();
  details.uncertified_gap = hindsight_->uncertified_gap;
  if (keeps_details) {
    details.best_item = hindsight_->best_item;
    details.best_mix = hindsight_->best_mix;
    details.best_mix_gap = hindsight_->gap;
    details.next_weights = next_weights(stepper);
  }
  FieldWriter write;
  details.visit(write);
  record.game_fields = std::move(write.bytes);
}

}  // namespace permulearn::detail
