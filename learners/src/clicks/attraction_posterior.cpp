#include "clicks/attraction_posterior.hpp"

#include <algorithm>
#include <cmath>

namespace permulearn::detail {

AttractionPosterior::AttractionPosterior(ConstVector examination)
    : examination_(examination), misses_(examination.size()) {
  fit_envelope();
}

void AttractionPosterior::add(std::size_t slot, bool is_clicked) {
  ++(is_clicked ? clicks_ : misses_[slot]);
  fit_envelope();
}

double AttractionPosterior::draw(Random& random) const {
  for (;;) {
    const Side& side = sides_[random.uniform() < left_probability_ ? 0 : 1];
    const double u = random.uniform();
    const double distance =
        side.growth == 0 ? u * side.length : std::log1p(u * side.growth) / side.slope;
    const double x = centre_ + side.direction * distance;
    if (x > 0 && x < 1 &&
        random.uniform() < std::exp(log_density(x) - (side.height + side.slope * distance))) {
      return x;
    }
  }
}

void AttractionPosterior::keep_state(StateKeeper& state, const std::string& name) {
  state.keep("clicks " + name, clicks_);
  state.keep("misses " + name, misses_);
  state.keep("centre " + name, centre_);
  fit_envelope();  // The centre is already good enough, and stays.
}

double AttractionPosterior::log_density(double x) const {
  double sum = clicks_ > 0 ? clicks_ * std::log(x) : 0;
  for (std::size_t slot = 0; slot < misses_.size(); ++slot) {
    if (misses_[slot] > 0) {
      sum += misses_[slot] * std::log(1 - examination_[slot] * x);
    }
  }
  return sum;
}

std::array<double, 2> AttractionPosterior::derivatives(double x) const {
  double slope = clicks_ / x;
  double bend = slope / x;
  for (std::size_t slot = 0; slot < misses_.size(); ++slot) {
    const double odds = examination_[slot] / (1 - examination_[slot] * x);
    slope -= misses_[slot] * odds;
    bend += misses_[slot] * odds * odds;
  }
  return {slope, bend};
}

double AttractionPosterior::find_centre() {
  for (double low = 0, high = 1;;) {
    const auto [own_slope, own_bend] = derivatives(centre_);
    const double left = 1 / centre_;
    const double right = 1 / (1 - centre_);
    const double slope = own_slope + left - right;
    const double bend = own_bend + left * left + right * right;
    // Newton's step is now below a tenth of the deviation.
    if (slope * slope < 0.01 * bend) {
      return 1 / std::sqrt(bend);
    }
    (slope > 0 ? low : high) = centre_;
    const double next = centre_ + slope / bend;
    centre_ = low < next && next < high ? next : (low + high) / 2;
  }
}

void AttractionPosterior::fit_envelope() {
  const double deviation = find_centre();
  std::array<double, 2> widths{};
  for (std::size_t which = 0; which < 2; ++which) {
    Side& side = sides_[which];
    side.direction = which == 0 ? -1 : 1;
    side.length = which == 0 ? centre_ : 1 - centre_;
    const double reach = std::min(deviation, side.length / 2);
    const double touch = centre_ + side.direction * reach;
    side.slope = side.direction * derivatives(touch)[0];
    side.height = log_density(touch) - side.slope * reach;
    // A side that is flat to all digits is drawn uniformly, with no division by its slope.
    side.growth = std::abs(side.slope) < 1e-100 ? 0 : std::expm1(side.slope * side.length);
    widths[which] = side.growth == 0 ? side.length : side.growth / side.slope;
  }
  // Only the heights' difference enters, since exp h itself underflows.
  const double right_mass = widths[1] * std::exp(sides_[1].height - sides_[0].height);
  left_probability_ = widths[0] / (widths[0] + right_mass);
}

}  // namespace permulearn::detail
