#include "comparator/row_losses.hpp"

#include <cmath>
#include <limits>

namespace permulearn::detail {
namespace {

constexpr double unit_rounding = std::numeric_limits<double>::epsilon();

/// How far from the target the values that a good mix may use can lie: a thousand times as far as
/// the best quarter of them do.
double reach_of(ConstVector row, double target) {
  std::vector<double> distances;
  for (const double value : row) {
    if (value != target) {
      distances.push_back(std::abs(value - target));
    }
  }
  const auto quartile = distances.begin() + static_cast<std::ptrdiff_t>(distances.size() / 4);
  std::nth_element(distances.begin(), quartile, distances.end());
  return distances.empty() ? 0 : 1e3 * *quartile;
}

}  // namespace

RowLosses::RowLosses(const ConvexTable& table) : table_(table), slots_(table.targets.size(), -1) {
  const auto rows = static_cast<Eigen::Index>(slots_.size());
  matrix_.resize(rows, static_cast<Eigen::Index>(table.items));
  for (Array* each : {&counts_, &centres_, &targets_, &lows_, &highs_, &spans_, &roundings_,
                      &multipliers_, &full_widths_}) {
    each->setZero(rows);
  }
}

void RowLosses::add(std::size_t row) {
  if (slots_[row] < 0) {
    const Eigen::Index slot = slots_[row] = size_++;
    const double middle = std::clamp(table_.targets[row], table_.lows[row], table_.highs[row]);
    for (Eigen::Index item = 0; item < matrix_.cols(); ++item) {
      matrix_(slot, item) = table_.row(row)[item] - middle;
    }
    const double shift = table_.is_of_error ? table_.targets[row] : 0;
    const double target = targets_[slot] = table_.targets[row] - shift;
    const double centre = centres_[slot] = middle - shift;
    const auto tangent = [&](double place) {
      return Tangent(place, table_.loss->value(place, target), table_.loss->slope(place, target),
                     centre);
    };
    const double low = lows_[slot] = table_.lows[row] - shift;
    const double high = highs_[slot] = table_.highs[row] - shift;
    end_tangents_.push_back({tangent(low), tangent(high)});

    const double reach = reach_of(table_.row(row), table_.targets[row]);
    const Tangent left = centre - reach <= low ? end_tangents_.back()[0] : tangent(centre - reach);
    const Tangent right =
        centre + reach >= high ? end_tangents_.back()[1] : tangent(centre + reach);
    const double steepness = std::abs(left.slope) + std::abs(right.slope);
    spans_[slot] = right.place - left.place;
    full_widths_[slot] = std::isnormal(spans_[slot] / steepness) ? spans_[slot] / steepness : 1;
    roundings_[slot] =
        4 * unit_rounding * steepness * (std::abs(left.place) + std::abs(right.place));
  }
  ++counts_[slots_[row]];
  rounding_ += roundings_[slots_[row]];
}

RowLosses::Array RowLosses::place_of(const Array& z) const {
  return (z + centres_.head(size_)).max(lows_.head(size_)).min(highs_.head(size_));
}

RowLosses::Array RowLosses::evaluate(void (ConvexLoss::*what)(ConstVector, ConstVector, Vector)
                                         const,
                                     const Array& places) const {
  const auto size = static_cast<std::size_t>(size_);
  Array found(size_);
  (*table_.loss.*what)({places.data(), size}, {targets_.data(), size}, {found.data(), size});
  return found;
}

double RowLosses::total(const Array& z) const {
  return (counts_.head(size_) * evaluate(&ConvexLoss::values, place_of(z))).sum();
}

double RowLosses::magnitude(const Array& z) const {
  return (counts_.head(size_) * evaluate(&ConvexLoss::values, place_of(z)).abs()).sum();
}

void RowLosses::update_multipliers(const Array& z) {
  multipliers_.head(size_) = find_nearest(z).slopes;
}

// Two tangents, from the left and from the right, make a model of ψ whose p has a closed form. If ψ
// lies above the model there, its tangent replaces one of the two (Kelley 1960). A loss of two
// straight pieces is its own first model.
RowLosses::Nearest RowLosses::find_nearest(const Array& z) const {
  Nearest nearest{Array(size_), Array(size_), Array(size_)};
  const auto solve = [&](Eigen::Index t, const Tangent& left, const Tangent& right) {
    const double width = narrowing_ * full_widths_[t];
    const double w = z[t] + centres_[t] + width * multipliers_[t];
    const double turn = right.slope - left.slope;
    const double corner = turn > 0 ? centres_[t] + (left.height - right.height) / turn : left.place;
    const double free = std::min(std::max(corner, w - width * right.slope), w - width * left.slope);
    const double p = nearest.places[t] = std::clamp(free, left.place, right.place);
    nearest.values[t] = std::max(left.at(p), right.at(p));
    nearest.slopes[t] =
        p != free || p == corner ? (w - p) / width : (p < corner ? left : right).slope;
  };
  const auto is_above_model = [&](Eigen::Index t, double value) {
    return value - nearest.values[t] > roundings_[t] / 2 + 4 * unit_rounding * std::abs(value);
  };
  for (Eigen::Index t = 0; t < size_; ++t) {
    solve(t, end_tangents_[t][0], end_tangents_[t][1]);
  }

  struct Open {
    Eigen::Index t;
    std::array<Tangent, 2> tangents;
  };
  std::vector<Open> open;
  const Array first_values = evaluate(&ConvexLoss::values, nearest.places);
  for (Eigen::Index t = 0; t < size_; ++t) {
    if (is_above_model(t, first_values[t])) {
      open.push_back({t, end_tangents_[t]});
    }
  }
  // The limit on the steps was chosen. A model that is cut short still lies below ψ.
  for (int step = 0; step < 60 && !open.empty(); ++step) {
    std::vector<double> places;
    std::vector<double> targets;
    for (const Open& row : open) {
      places.push_back(nearest.places[row.t]);
      targets.push_back(targets_[row.t]);
    }
    std::vector<double> values(open.size());
    std::vector<double> slopes(open.size());
    table_.loss->values(places, targets, values);
    table_.loss->slopes(places, targets, slopes);
    std::size_t kept = 0;
    for (std::size_t i = 0; i < open.size(); ++i) {
      if (auto [t, tangents] = open[i]; is_above_model(t, values[i])) {
        tangents[slopes[i] < nearest.slopes[t] ? 0 : 1] = {places[i], values[i], slopes[i],
                                                           centres_[t]};
        solve(t, tangents[0], tangents[1]);
        open[kept++] = {t, tangents};
      }
    }
    open.erase(open.begin() + static_cast<std::ptrdiff_t>(kept), open.end());
  }
  return nearest;
}

RowLosses::Array RowLosses::slopes(const Array& z) const {
  return counts_.head(size_) *
         (is_smoothed() ? find_nearest(z).slopes : evaluate(&ConvexLoss::slopes, place_of(z)));
}

// By differences of the slope. Only the number of steps depends on their accuracy.
RowLosses::Array RowLosses::curvatures(const Array& z) const {
  const auto lows = lows_.head(size_);
  const auto highs = highs_.head(size_);
  const Array places = is_smoothed() ? find_nearest(z).places : place_of(z);
  const double narrowing = is_smoothed() ? std::min(1.0, 1e2 * narrowing_) : 1;
  const Array reach = 1e-6 * narrowing * spans_.head(size_) + 16 * unit_rounding * places.abs();
  const Array left = (places - reach).max(lows);
  const Array right = (places + reach).min(highs);
  const Array rise = evaluate(&ConvexLoss::slopes, right) - evaluate(&ConvexLoss::slopes, left);
  Array bends = (right > left).select(rise.max(0) / (right - left), 0);
  if (is_smoothed()) {
    const Array widths = narrowing_ * full_widths_.head(size_);
    bends = (places == lows || places == highs).select(1 / widths, bends / (1 + widths * bends));
  }
  return counts_.head(size_) * bends;
}

double RowLosses::total_of_tangents(const Array& z) const {
  if (!is_smoothed()) {
    return total(z);
  }
  const Nearest nearest = find_nearest(z);
  return (counts_.head(size_) *
          (nearest.values + nearest.slopes * (z + centres_.head(size_) - nearest.places)))
      .sum();
}

}  // namespace permulearn::detail
