#include "results/log_wealth.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "permulearn/environments/detail/convex_game.hpp"
#include "support/json.hpp"
#include "support/markup.hpp"
#include "support/statistics.hpp"

namespace permulearn::detail {
namespace {

/// ln of the mean of their exponentials, leaving out NaN; none if nothing is left.
std::optional<double> log_of_mean(const std::vector<double>& logs) {
  double top = -HUGE_VAL;
  for (const double log : logs) {
    top = std::fmax(top, log);
  }
  RunningMean scaled;
  for (const double log : logs) {
    if (!std::isnan(log)) {
      scaled.add(std::exp(log - top));
    }
  }
  return scaled.count() > 0 ? std::optional(top + std::log(scaled.mean())) : std::nullopt;
}

/// "3.162e+400" for 400.5.
std::string power_of_ten_text(double log10) {
  // What would round up to 10.000 belongs to the next power.
  const double exponent = std::floor(log10 - std::log10(0.99995));
  return fixed_point(std::pow(10, log10 - exponent), 3, false) + (exponent < 0 ? "e" : "e+") +
         std::to_string(std::llround(exponent));
}

}  // namespace

LogWealths::LogWealths(const SweepPoint& point) {
  const auto* game = dynamic_cast<const ConvexGame*>(point.environment.get());
  if (game != nullptr && game->table().outcome == ConvexTable::Outcome::wealth) {
    logs_.fill(std::vector<double>(point.repetitions, std::nan("")));
    has_fee_ = game->table().fee > 0;
    checkpoints_ = checkpoints(point.game.rounds).size();
  }
}

void LogWealths::add(std::size_t repetition, double loss, const Curves& curves) {
  if (logs_[0].empty()) {
    return;
  }
  logs_[0][repetition] = logs_[1][repetition] = -loss;
  if (!has_fee_) {
    return;
  }
  // A run keeps its fees only in this curve, which is not whole if the wealth was ever too large.
  const std::vector<double>& after_fees = curves[Metric::wealth_after_fees];
  constexpr double least = std::numeric_limits<double>::min();
  const bool is_whole = after_fees.size() == checkpoints_;
  if (is_whole) {
    logs_[1][repetition] = std::min(-loss, std::log(std::max(after_fees.back(), least)));
  }
  knows_fees_ = knows_fees_ && is_whole && after_fees.back() >= least;
}

void LogWealths::describe_in(Value& entry) const {
  Value described;
  for (const std::size_t metric : {Metric::wealth, Metric::wealth_after_fees}) {
    const Value* shown = entry.find(metrics[metric].name);
    const std::optional<double> log = log_of_mean(of(metric));
    if (!log || (shown != nullptr && shown->is_object() &&
                 member(*shown, "mean").number() >= least_shown_wealth)) {
      continue;
    }
    const double log10 = *log / std::numbers::ln10;
    const bool is_exact = metric == Metric::wealth || knows_fees_;
    described.set(metrics[metric].name,
                  Value::Object{{"log10", log10},
                                {"is_exact", is_exact},
                                {"text", (is_exact ? "" : "at most ") + power_of_ten_text(log10)}});
  }
  if (!described.is_null()) {
    entry.set("out_of_range", std::move(described));
  }
}

const Value* out_of_range(const Value& entry, const char* metric) {
  const Value* all = entry.find("out_of_range");
  return all != nullptr ? all->find(metric) : nullptr;
}

}  // namespace permulearn::detail
