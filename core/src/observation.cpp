#include "permulearn/core/observation.hpp"

#include <limits>
#include <stdexcept>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/kernels.hpp"

namespace permulearn {

Observation::Observation(Feedback feedback, std::size_t items)
    : feedback_(feedback), shown_(feedback == Feedback::semi_bandit ? items : 0) {}

void Observation::reveal(ConstVector vertex, ConstVector losses) {
  detail::require_size("the losses", losses.size(), vertex.size());
  vertex_ = vertex;
  paid_ = detail::dot(vertex, losses);
  if (feedback_ == Feedback::full) {
    losses_ = losses;
  } else if (feedback_ == Feedback::semi_bandit) {
    detail::require_size("the vertex", vertex.size(), shown_.size());
    for (std::size_t i = 0; i < shown_.size(); ++i) {
      const double loss = losses[i];
      shown_[i] = vertex[i] != 0 ? loss : std::numeric_limits<double>::quiet_NaN();
    }
  }
}

ConstVector Observation::losses() const {
  if (feedback_ == Feedback::bandit) {
    throw std::logic_error(
        "a bandit learner asked for the losses; use paid(), or declare another kind of feedback");
  }
  return feedback_ == Feedback::full ? losses_ : shown_;
}

}  // namespace permulearn
