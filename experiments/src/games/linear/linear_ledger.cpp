#include "games/linear/linear_ledger.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {

LinearLedger::LinearLedger(const Game& game, const Environment& environment, Random& random,
                           Feedback feedback)
    : game_(game),
      environment_(environment),
      random_(random),
      episode_(environment.start(game, random)),
      kernels_((*round_kernels)[game.polytope.items()]),
      squared_length_(dot(game.polytope.weights(), game.polytope.weights())),
      has_segments_(environment.has_segments()),
      losses_(game.polytope.items()),
      masked_losses_(feedback == Feedback::semi_bandit ? losses_.size() : 0),
      seen_losses_(feedback == Feedback::full ? losses_ : masked_losses_),
      totals_(losses_.size()),
      mean_totals_(losses_.size()),
      segment_totals_(has_segments_ ? losses_.size() : 0) {}

void LinearLedger::refuse_losses() const {
  const std::size_t item = find_outside(losses_, game_.losses).value_or(0);
  throw BrokenRule("the loss of item " + std::to_string(item + 1) + " is " +
                   format_number(losses_[item]) + ", outside the environment's declared range [" +
                   format_number(game_.losses.low) + ", " + format_number(game_.losses.high) +
                   "]; give finite losses, and a range that holds them all (in a Python "
                   "class, set `low` and `high`)");
}

void LinearLedger::settle(Round& round) {
  episode_->next(random_, losses_);
  const ConstVector means = episode_->means();
  if (means.size() != losses_.size()) {
    if (!means.empty()) {
      refuse_length("the mean loss", means.size(), losses_.size());
    }
    has_means_ = false;
  }
  has_mean_ = has_mean_ && !round.mean().empty();
  const RoundSums sums =
      kernels_.tally({.vertex = round.vertex().data(),
                      .losses = losses_.data(),
                      .mean = round.weights().data(),
                      .mean_losses = has_means_ ? means.data() : nullptr,
                      .totals = totals_.data(),
                      .mean_totals = mean_totals_.data(),
                      .shown = masked_losses_.empty() ? nullptr : masked_losses_.data()},
                     losses_.size(), game_.losses.low, game_.losses.high);
  if (!sums.is_in_range) {
    refuse_losses();
  }
  // All vertices are equally long, and every other point of the polytope is shorter. The full
  // test waits for a checkpoint. 10⁻⁹ is the worst rounding of a sum of 10⁷ squares.
  if (!(std::abs(sums.squared_length - squared_length_) <= 1e-9 * squared_length_)) {
    refuse_play(round.vertex());
  }
  round.facts().losses = seen_losses_;
  round.facts().paid = sums.paid;
  loss_ += sums.paid;
  if (has_mean_) {
    expected_loss_ += sums.expected;
  }
  pseudo_loss_ += sums.pseudo;
  if (has_segments_) {
    if (episode_->starts_segment()) {
      best_in_past_segments_ += game_.polytope.best_loss(segment_totals_);
      std::fill(segment_totals_.begin(), segment_totals_.end(), 0);
    }
    add_scaled(segment_totals_, 1, losses_);
  }
  episode_->react(round.vertex());
}

RoundView LinearLedger::view(const Round& round) const {
  const double expected = round.mean().empty() ? std::nan("") : dot(round.mean(), losses_);
  return {round.round(), round.vertex(), round.mean(), losses_, round.paid(), expected};
}

void LinearLedger::keep_checkpoint(Stepper& stepper, Curves& curves) {
  stepper.require_vertex();
  const Polytope& polytope = game_.polytope;
  best_fixed_loss_ = polytope.best_loss(totals_);
  keep_metric(curves, Metric::regret, loss_.value() - best_fixed_loss_);
  if (has_mean_) {
    keep_metric(curves, Metric::expected_regret, expected_loss_.value() - best_fixed_loss_);
  }
  if (has_means_) {
    keep_metric(curves, Metric::pseudo_regret,
                pseudo_loss_.value() - polytope.best_loss(mean_totals_));
  }
  if (has_segments_) {
    keep_metric(curves, Metric::segment_regret,
                loss_.value() - best_in_past_segments_ - polytope.best_loss(segment_totals_));
  }
}

void LinearLedger::close(Stepper& stepper, RunRecord& record, bool keeps_details) const {
  if (episode_->depends_on_plays() && !stepper.learner().bound_covers_reactions()) {
    record.curves[Metric::bound].clear();
  }
  record.loss = loss_.value();
  record.expected_loss = expected_loss_.value();
  record.best_fixed_loss = best_fixed_loss_;
  if (keeps_details && !environment_.item_names().empty()) {
    std::vector<std::uint64_t>& items = record.best_ranking;
    items.resize(totals_.size());
    std::iota(items.begin(), items.end(), 0);
    std::stable_sort(items.begin(), items.end(),
                     [&](auto a, auto b) { return totals_[a] < totals_[b]; });
  }
}

}  // namespace permulearn::detail
