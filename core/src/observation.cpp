#include "permulearn/core/observation.hpp"

#include <limits>
#include <numeric>
#include <stdexcept>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/kernels.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn {

Observation::Observation(Feedback feedback, std::size_t items)
    : feedback_(feedback), seen_losses_(feedback == Feedback::semi_bandit ? items : 0) {}

void Observation::reveal(ConstVector vertex, ConstVector losses) {
  detail::require_size("the losses", losses.size(), vertex.size());
  vertex_ = vertex;
  paid_ = detail::dot(vertex, losses);
  if (feedback_ == Feedback::full) {
    losses_ = losses;
  } else if (feedback_ == Feedback::semi_bandit) {
    detail::require_size("the vertex", vertex.size(), seen_losses_.size());
    for (std::size_t i = 0; i < seen_losses_.size(); ++i) {
      const double loss = losses[i];
      seen_losses_[i] = vertex[i] != 0 ? loss : std::numeric_limits<double>::quiet_NaN();
    }
  }
}

void Observation::reveal_clicks(ConstVector vertex, Order shown, ConstVector clicks) {
  if (clicks.size() != shown.size()) {
    throw InputError("there are " + std::to_string(clicks.size()) + " clicks for " +
                     std::to_string(shown.size()) + " slots; give 0 or 1 for each slot");
  }
  vertex_ = vertex;
  paid_ = 0 - std::accumulate(clicks.begin(), clicks.end(), 0.0);
  if (feedback_ == Feedback::clicks) {
    shown_ = shown;
    clicks_ = clicks;
  }
}

ConstVector Observation::losses() const {
  if (feedback_ == Feedback::clicks) {
    throw std::logic_error("a click learner asked for the losses; use shown() and clicks()");
  }
  if (feedback_ == Feedback::bandit) {
    throw std::logic_error(
        "a bandit learner asked for the losses; use paid(), or declare another kind of feedback");
  }
  return feedback_ == Feedback::full ? losses_ : seen_losses_;
}

}  // namespace permulearn
