#include "run/linear_ledger.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {

LinearLedger::LinearLedger(const Game& game, const Environment& environment, Episode& episode,
                           Random& random, Feedback feedback)
    : game_(game),
      environment_(environment),
      episode_(episode),
      random_(random),
      kernels_((*round_kernels)[game.polytope.items()]),
      squared_length_(dot(game.polytope.weights(), game.polytope.weights())),
      has_segments_(environment.has_segments()),
      observation_(feedback, game.polytope.items()),
      losses_(game.polytope.items()),
      totals_(losses_.size()),
      mean_totals_(losses_.size()),
      segment_totals_(has_segments_ ? losses_.size() : 0) {
  if (feedback == Feedback::full) {
    observation_.losses_ = losses_;
  }
}

void LinearLedger::refuse_losses() const {
  const auto is_inside = [&](double loss) {
    return game_.losses.low <= loss && loss <= game_.losses.high;
  };
  const auto item =
      static_cast<std::size_t>(std::ranges::find_if_not(losses_, is_inside) - losses_.begin());
  break_rule(round_, "the loss of item " + std::to_string(item + 1) + " is " +
                         format_number(losses_[item]) +
                         ", outside the environment's declared range [" +
                         format_number(game_.losses.low) + ", " + format_number(game_.losses.high) +
                         "]; give finite losses, and a range that holds them all (in a Python "
                         "class, set `low` and `high`)");
}

// Values must be given in every round, or they count as never given.
inline bool LinearLedger::is_given(ConstVector values, bool& has_been, const char* what) const {
  if (values.size() != losses_.size()) {
    if (!values.empty()) {
      refuse_length(round_, what, values.size(), losses_.size());
    }
    has_been = false;
  }
  return has_been;
}

const Observation& LinearLedger::settle(ConstVector vertex, ConstVector mean) {
  ++round_;
  mean_ = mean;
  episode_.next(random_, losses_);
  const ConstVector means = episode_.means();
  const RoundSums sums = kernels_.tally(
      {.vertex = vertex.data(),
       .losses = losses_.data(),
       .mean = is_given(mean, has_mean_, "the learner's mean") ? mean.data() : vertex.data(),
       .mean_losses = is_given(means, has_means_, "the mean loss") ? means.data() : nullptr,
       .totals = totals_.data(),
       .mean_totals = mean_totals_.data(),
       .shown = observation_.seen_losses_.empty() ? nullptr : observation_.seen_losses_.data()},
      losses_.size(), game_.losses.low, game_.losses.high);
  if (!sums.is_in_range) {
    refuse_losses();
  }
  // All vertices are equally long, and every other point of the polytope is shorter. The full
  // test needs a sort, and waits for a checkpoint.
  if (!(std::abs(sums.squared_length - squared_length_) <= 1e-9 * squared_length_)) {
    refuse_play(round_, vertex);
  }
  observation_.vertex_ = vertex;
  observation_.paid_ = sums.paid;
  loss_ += sums.paid;
  if (has_mean_) {
    expected_loss_ += sums.expected;
  }
  pseudo_loss_ += sums.pseudo;
  if (has_segments_) {
    if (episode_.starts_segment()) {
      best_in_past_segments_ += game_.polytope.best_loss(segment_totals_);
      std::fill(segment_totals_.begin(), segment_totals_.end(), 0);
    }
    add_scaled(segment_totals_, 1, losses_);
  }
  return observation_;
}

RoundView LinearLedger::last_round() const {
  const double expected = mean_.empty() ? std::nan("") : dot(mean_, losses_);
  return {round_, observation_.vertex(), mean_, losses_, observation_.paid(), expected};
}

void LinearLedger::keep_checkpoint(Curves& curves) {
  const Polytope& polytope = game_.polytope;
  if (!polytope.is_vertex(observation_.vertex())) {
    refuse_play(round_, observation_.vertex());
  }
  const auto keep = [&](std::size_t metric, double value) {
    keep_metric(curves, metric, round_, value);
  };
  best_fixed_loss_ = polytope.best_loss(totals_);
  keep(Metric::regret, loss_.value() - best_fixed_loss_);
  if (has_mean_) {
    keep(Metric::expected_regret, expected_loss_.value() - best_fixed_loss_);
  }
  if (has_means_) {
    keep(Metric::pseudo_regret, pseudo_loss_.value() - polytope.best_loss(mean_totals_));
  }
  if (has_segments_) {
    keep(Metric::segment_regret,
         loss_.value() - best_in_past_segments_ - polytope.best_loss(segment_totals_));
  }
}

void LinearLedger::close(RunRecord& record, bool keeps_details) const {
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
