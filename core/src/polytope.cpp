#include "permulearn/core/polytope.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/sum.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn {
namespace {

bool all_finite(ConstVector values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

/// The values, or for a signed polytope their sizes, from the largest down.
std::vector<double> falling(ConstVector values, bool by_size) {
  std::vector<double> sorted(values.size());
  std::transform(values.begin(), values.end(), sorted.begin(),
                 [&](double value) { return by_size ? std::abs(value) : value; });
  std::sort(sorted.begin(), sorted.end(), std::greater<>());
  return sorted;
}

}  // namespace

Polytope::Polytope(std::vector<double> weights, bool is_signed) : is_signed_(is_signed) {
  detail::require_item_count(weights.size());
  for (const double weight : weights) {
    if (!std::isfinite(weight) || (is_signed && weight < 0)) {
      throw InputError("the weight " + detail::format_number(weight) +
                       " is not allowed; give finite weights" +
                       (is_signed ? ", none negative for a signed polytope" : ""));
    }
  }
  if (!std::is_sorted(weights.begin(), weights.end(), std::greater<>())) {
    std::sort(weights.begin(), weights.end(), std::greater<>());
  }
  detail::CompensatedSum sum;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i];
    distinct_weights_ += i > 0 && weights[i] != weights[i - 1] ? 1 : 0;
  }
  weight_sum_ = sum.value();
  if (!std::isfinite(weight_sum_) || !std::isfinite(weights.front() - weights.back())) {
    throw InputError("the weights are too large to add up; scale them down");
  }
  weights_ = std::make_shared<const std::vector<double>>(std::move(weights));
}

void Polytope::best_vertex(ConstVector losses, Vector vertex) const {
  detail::require_size("the losses", losses.size(), items());
  detail::require_size("the vertex", vertex.size(), items());
  std::vector<std::pair<double, std::size_t>> ranked(items());
  for (std::size_t i = 0; i < items(); ++i) {
    if (std::isnan(losses[i])) {
      throw InputError("the loss of item " + std::to_string(i + 1) + " is NaN; give numbers");
    }
    ranked[i] = {is_signed_ ? -std::abs(losses[i]) : losses[i], i};
  }
  // The items that get the last weight need no order among themselves.
  const ConstVector c = weights();
  const auto last_run = ranked.begin() + (std::find(c.begin(), c.end(), c.back()) - c.begin());
  std::nth_element(ranked.begin(), last_run, ranked.end());
  std::sort(ranked.begin(), last_run);
  for (std::size_t rank = 0; rank < items(); ++rank) {
    const std::size_t item = ranked[rank].second;
    vertex[item] = is_signed_ && losses[item] > 0 ? -c[rank] : c[rank];
  }
}

double Polytope::best_loss(ConstVector losses) const {
  std::vector<double> vertex(items());
  best_vertex(losses, vertex);
  detail::CompensatedSum loss;
  for (std::size_t i = 0; i < items(); ++i) {
    loss += vertex[i] * losses[i];
  }
  return loss.value();
}

bool Polytope::contains(ConstVector x, double tolerance) const {
  if (x.size() != items() || !all_finite(x)) {
    return false;
  }
  const ConstVector c = weights();
  const double slack =
      tolerance * std::accumulate(c.begin(), c.end(), 0.0,
                                  [](double sum, double weight) { return sum + std::abs(weight); });
  const std::vector<double> sorted = falling(x, is_signed_);
  detail::CompensatedSum excess;
  for (std::size_t rank = 0; rank < items(); ++rank) {
    excess += sorted[rank];
    excess += -c[rank];
    if (!(excess.value() <= slack)) {
      return false;
    }
  }
  return is_signed_ || excess.value() >= -slack;
}

bool Polytope::is_vertex(ConstVector x) const {
  return all_finite(x) && falling(x, is_signed_) == *weights_;
}

}  // namespace permulearn
