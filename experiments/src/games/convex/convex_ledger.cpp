#include "games/convex/convex_ledger.hpp"

#include <cmath>

namespace permulearn::detail {
namespace {

/// How far a learner's weights may miss the polytope: what a solver's answer commonly does.
constexpr double weight_slack = 1e-8;

}  // namespace

// A fee is paid on Σ|x − drifted|: each unit of wealth that is sold, and each that is bought.
double ConvexLedger::Account::charge(std::size_t row, ConstVector weights) {
  const ConstVector x = table_.play_of(row, weights, play_);
  const double combined = combined_ = table_.combine(row, x);
  const double loss = table_.loss->value(combined, table_.targets[row]);
  loss_ += loss;
  if (table_.fee > 0) {
    if (drifted_.empty()) {
      drifted_.assign(x.begin(), x.end());
    }
    double turnover = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      turnover += std::abs(x[i] - drifted_[i]);
      drifted_[i] = x[i] == 0 ? 0 : x[i] * table_.row(row)[i] / combined;
    }
    fee_loss_ += -std::log1p(-table_.fee * turnover);
  }
  return loss;
}

void ConvexLedger::Account::keep_outcome(Curves& curves, std::int64_t round) const {
  const double mean = loss() / static_cast<double>(round);
  if (table_.outcome == ConvexTable::Outcome::rmse) {
    keep_metric(curves, Metric::rmse, std::sqrt(mean));
  } else if (table_.outcome == ConvexTable::Outcome::mean_loss) {
    keep_metric(curves, Metric::mean_loss, mean);
  } else if (loss() > -345) {  // Past 10¹⁵⁰, its standard error would overflow.
    keep_metric(curves, Metric::wealth, std::exp(-loss()));
    keep_metric(curves, Metric::wealth_after_fees, std::exp(-loss() - fee_loss_.value()));
  }
}

ConvexLedger::ConvexLedger(const Game& game, const Environment& environment,
                           const ConvexGame& source, Random& random)
    : game_(game),
      table_(source.table()),
      random_(random),
      episode_(environment.start(game, random)),
      hindsight_(source.hindsight(game, checkpoints(game.rounds), random)),
      gradient_(table_.items),
      account_(table_),
      fixed_accounts_(has_regret() ? Baseline::count : Baseline::best_fixed_mix, account_),
      baselines_(fixed_accounts_.size()) {
  fixed_weights_[Baseline::best_item].resize(table_.items);
  fixed_weights_[Baseline::best_item][hindsight_->best_item] = 1;
  fixed_weights_[Baseline::uniform_mix].assign(table_.items, 1 / static_cast<double>(table_.items));
  fixed_weights_[Baseline::best_fixed_mix] = details_.best_mix = hindsight_->best_mix;
  details_.best_item = hindsight_->best_item;
  details_.best_mix_gap = hindsight_->gap;
}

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

  for (std::size_t which = 0; which < baselines_.size(); ++which) {
    fixed_accounts_[which].charge(row, fixed_weights_[which]);
  }
  if (details_.rows.size() < table_.kept_forecasts()) {
    details_.rows.push_back(row);
    details_.forecasts.push_back(combined);
  }
}

RoundView ConvexLedger::view(const Round& round) const {
  return {round.round(), x_, {}, gradient_, paid_, std::nan("")};
}

void ConvexLedger::keep_checkpoint(Stepper& stepper, Curves& curves) {
  const std::int64_t round = stepper.round().round();
  require_inside(game_.polytope.contains(x_, weight_slack));
  if (has_regret()) {
    keep_metric(curves, Metric::regret, account_.loss() - hindsight_->least_losses[checkpoints_++]);
  }
  account_.keep_outcome(curves, round);
  for (std::size_t which = 0; which < baselines_.size(); ++which) {
    fixed_accounts_[which].keep_outcome(baselines_[which].curves, round);
    baselines_[which].loss = fixed_accounts_[which].loss();
  }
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
  record.loss = account_.loss();
  record.best_fixed_loss = has_regret() ? hindsight_->least_losses.back() : 0;
  record.baselines = baselines_;
  record.uncertified_gap = hindsight_->uncertified_gap;
  // A gradient depends on the play, and with no mean on the round's own draw, for which no bound
  // allows.
  if (!has_mean_ || !has_regret() || !stepper.learner().bound_covers_reactions()) {
    record.curves[Metric::bound].clear();
  }
  if (keeps_details) {
    record.convex = details_;
    record.convex.next_weights = next_weights(stepper);
  }
}

}  // namespace permulearn::detail
