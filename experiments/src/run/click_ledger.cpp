#include "run/click_ledger.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/lists.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {

ClickLedger::ClickLedger(const Game& game, ClickEpisode& episode, Random& random, Feedback feedback)
    : episode_(episode),
      random_(random),
      observation_(feedback, game.polytope.items()),
      shown_(count_slots(game.polytope)),
      clicks_(shown_.size()) {}

const Observation& ClickLedger::settle(ConstVector vertex, ConstVector mean) {
  ++round_;
  mean_ = mean;
  if (!read_list(vertex, shown_)) {
    refuse_play(round_, vertex);
  }
  if (!mean.empty() && mean.size() != vertex.size()) {
    refuse_length(round_, "the learner's mean", mean.size(), vertex.size());
  }
  std::ranges::fill(clicks_, 0);
  episode_.click(random_, shown_, clicks_);
  for (std::size_t slot = 0; slot < clicks_.size(); ++slot) {
    if (const double click = clicks_[slot]; click * (1 - click) != 0) {
      break_rule(round_, "the click model gave slot " + std::to_string(slot + 1) + " the value " +
                             format_number(click) + "; a click is 1, and none is 0");
    }
  }
  const std::optional<double> reward = episode_.reward(shown_);
  const std::optional<double> best = episode_.best_reward();
  if (reward && best) {
    pseudo_regret_ += *best - *reward;
  } else {
    has_rewards_ = false;
  }
  observation_.reveal_clicks(vertex, shown_, clicks_);
  loss_ += observation_.paid();
  return observation_;
}

RoundView ClickLedger::last_round() const {
  item_losses_.assign(observation_.vertex().size(), std::nan(""));
  for (std::size_t slot = 0; slot < shown_.size(); ++slot) {
    item_losses_[shown_[slot]] = 0 - clicks_[slot];
  }
  return {round_, observation_.vertex(), mean_, item_losses_, observation_.paid(), std::nan("")};
}

void ClickLedger::keep_checkpoint(Curves& curves) {
  if (has_rewards_) {
    keep_metric(curves, Metric::pseudo_regret, round_, pseudo_regret_.value());
  }
  keep_metric(curves, Metric::clicks_per_round, round_, (0 - loss_) / static_cast<double>(round_));
}

void ClickLedger::close(RunRecord& record, bool /*keeps_details*/) const {
  record.loss = loss_;
  record.curves[Metric::bound].clear();  // A bound is on expected regret, which is not defined.
}

}  // namespace permulearn::detail
