#include "run/convex_ledger.hpp"

#include <cmath>

namespace permulearn::detail {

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
    keep_metric(curves, Metric::rmse, round, std::sqrt(mean));
  } else if (table_.outcome == ConvexTable::Outcome::mean_loss) {
    keep_metric(curves, Metric::mean_loss, round, mean);
  } else if (loss() > -345) {  // Past 10¹⁵⁰, its standard error would overflow.
    keep_metric(curves, Metric::wealth, round, std::exp(-loss()));
    keep_metric(curves, Metric::wealth_after_fees, round, std::exp(-loss() - fee_loss_.value()));
  }
}

ConvexLedger::ConvexLedger(const Game& game, const ConvexGame& source, RecordEpisode& episode,
                           Random& random, Feedback feedback)
    : game_(game),
      table_(source.table()),
      episode_(episode),
      random_(random),
      hindsight_(source.hindsight(game, checkpoints(game.rounds), random)),
      gradient_(table_.items),
      observation_(feedback, table_.items),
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
    break_rule(round_,
               "the learner's weights " + Value(x_).to_string() +
                   " are outside the polytope; its mean, or else its vertex, must lie inside");
  }
}

const Observation& ConvexLedger::settle(ConstVector vertex, ConstVector mean) {
  ++round_;
  if (!mean.empty() && mean.size() != vertex.size()) {
    refuse_length(round_, "the learner's mean", mean.size(), vertex.size());
  }
  has_mean_ = has_mean_ && !mean.empty();
  const ConstVector played = mean.empty() ? vertex : mean;
  x_.assign(played.begin(), played.end());
  // The full test needs a sort, and waits for a checkpoint.
  const ConstVector c = game_.polytope.weights();
  double sum = 0;
  for (const double weight : x_) {
    require_inside(weight >= c.back() - 1e-8 && weight <= c.front() + 1e-8);
    sum += weight;
  }
  require_inside(std::abs(sum - 1) <= 1e-8);

  const std::size_t row = episode_.next_record(random_);
  paid_ = account_.charge(row, x_);
  const double combined = account_.combined();
  const double slope = table_.loss->slope(combined, table_.targets[row]);
  if (!std::isfinite(paid_) || !std::isfinite(slope)) {
    break_rule(round_, "the loss or its slope is no finite number at the forecast " +
                           Value(combined).to_string());
  }
  scale(gradient_, slope, table_.row(row));
  if (table_.allows_absence) {
    // What the play pays, so that an absent item neither gains nor loses against it.
    std::ranges::replace_if(
        gradient_, [](double each) { return std::isnan(each); }, slope * combined);
  }
  observation_.reveal(x_, gradient_);

  for (std::size_t which = 0; which < baselines_.size(); ++which) {
    fixed_accounts_[which].charge(row, fixed_weights_[which]);
  }
  if (details_.rows.size() < table_.kept_forecasts()) {
    details_.rows.push_back(row);
    details_.forecasts.push_back(combined);
  }
  return observation_;
}

RoundView ConvexLedger::last_round() const {
  return {round_, x_, {}, gradient_, paid_, std::nan("")};
}

void ConvexLedger::keep_checkpoint(Curves& curves) {
  require_inside(game_.polytope.contains(x_, 1e-8));
  if (has_regret()) {
    keep_metric(curves, Metric::regret, round_,
                account_.loss() - hindsight_->least_losses[checkpoints_++]);
  }
  account_.keep_outcome(curves, round_);
  for (std::size_t which = 0; which < baselines_.size(); ++which) {
    fixed_accounts_[which].keep_outcome(baselines_[which].curves, round_);
    baselines_[which].loss = fixed_accounts_[which].loss();
  }
}

void ConvexLedger::close(RunRecord& record, bool keeps_details) const {
  record.loss = account_.loss();
  record.best_fixed_loss = has_regret() ? hindsight_->least_losses.back() : 0;
  record.baselines = baselines_;
  record.uncertified_gap = hindsight_->uncertified_gap;
  // With no mean, the gradient depends on the round's own draw, for which no bound allows.
  if (!has_mean_ || !has_regret()) {
    record.curves[Metric::bound].clear();
  }
  if (keeps_details) {
    record.convex = details_;
  }
}

}  // namespace permulearn::detail
