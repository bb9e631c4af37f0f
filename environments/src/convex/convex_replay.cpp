#include "convex/convex_replay.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "comparator/hindsight.hpp"
#include "permulearn/core/detail/text.hpp"
#include "replays/table_keys.hpp"

namespace permulearn::detail {
namespace {

/// The slopes at a row's two ends, once the loss has been tried at both and between them.
std::array<double, 2> end_slopes(const ConvexTable& table, std::size_t row, const TextFile& file) {
  const double target = table.targets[row];
  const std::array places{table.lows[row], std::midpoint(table.lows[row], table.highs[row]),
                          table.highs[row]};
  std::array<double, 3> values{};
  std::array<double, 3> slopes{};
  table.loss->values(places, std::array{target, target, target}, values);
  table.loss->slopes(places, std::array{target, target, target}, slopes);
  for (std::size_t from = 0; from < 3; ++from) {
    if (!(std::abs(values[from]) <= 1e150 && std::abs(slopes[from]) <= 1e150)) {
      file.refuse(table.lines[row],
                  "at " + format_number(places[from]) + " the loss is " +
                      format_number(values[from]) + ", with the slope " +
                      format_number(slopes[from]) +
                      "; both must be numbers within 1e150, so correct or rescale the row");
    }
    for (std::size_t to = 0; to < 3; ++to) {
      const double rise = slopes[from] * (places[to] - places[from]);
      const double size =
          std::abs(values[from]) + std::abs(values[to]) + std::abs(slopes[from] * places[to]);
      if (values[from] + rise > values[to] + 1e-9 * size) {
        file.refuse(table.lines[row],
                    "for the target " + format_number(target) + ", the loss's tangent at " +
                        format_number(places[from]) + " lies above the loss at " +
                        format_number(places[to]) +
                        "; the loss must be convex in the forecast, and its slope its derivative");
      }
    }
  }
  return {slopes.front(), slopes.back()};
}

std::vector<ConvexAccount::Totals> charge_fixed(const ConvexTable& table, ConstVector weights,
                                                const std::vector<std::int64_t>& checkpoints,
                                                const std::function<std::size_t()>& next_row) {
  ConvexAccount account(table);
  std::vector<ConvexAccount::Totals> totals;
  for (std::int64_t round = 0; const std::int64_t checkpoint : checkpoints) {
    for (; round < checkpoint; ++round) {
      account.charge(next_row(), weights);
    }
    totals.push_back(account.totals());
  }
  return totals;
}

}  // namespace

ConvexReplay::ConvexReplay(const Parameters& parameters, TextFile& file,
                           std::vector<std::string> names, ConvexTable table)
    : Replay(parameters), table_(std::move(table)) {
  names_ = std::move(names);
  table_.allows_absence = parameters.text("missing") == "absent";
  for (std::size_t row = 0; row < table_.lines.size(); ++row) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const double value : table_.row(row)) {
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
    table_.lows.push_back(low);
    table_.highs.push_back(high);
  }
  for (std::size_t row = 0; row < table_.targets.size(); ++row) {
    count_record(1);
  }
  bound_gradients(parameters, file);
  notes_ = std::move(file.notes);
}

// An entry of the gradient is the loss's slope times a value of the row, and the slope only rises.
void ConvexReplay::bound_gradients(const Parameters& parameters, const TextFile& file) {
  range_ = {HUGE_VAL, -HUGE_VAL};
  for (std::size_t row = 0; row < table_.targets.size(); ++row) {
    for (const double slope : end_slopes(table_, row, file)) {
      for (const double value : {table_.lows[row], table_.highs[row]}) {
        range_ = {std::min(range_.low, slope * value), std::max(range_.high, slope * value)};
      }
    }
  }
  if (parameters.has("range")) {
    const LossRange given = given_range(parameters);
    if (given.low > range_.low || given.high < range_.high) {
      throw InputError("range", parameters["range"].to_string() +
                                    " does not hold every gradient; widen it to [" +
                                    format_number(range_.low) + ", " + format_number(range_.high) +
                                    "], or leave it out");
    }
    range_ = given;
  }
}

std::vector<std::string> ConvexReplay::advice(const Game& game) const {
  const auto kept = static_cast<std::int64_t>(table_.kept_forecasts());
  if (kept == 0 || game.rounds <= kept) {
    return {};
  }
  return {"forecasts.csv will hold only the first " + std::to_string(kept) + " of the " +
          std::to_string(game.rounds) +
          R"( "rounds"; for every round's weights and loss, set "trace": true)"};
}

void ConvexReplay::write_record(std::size_t /*record*/, Vector /*losses*/) const {
  throw std::logic_error("a convex loss has no loss vector until the weights are known");
}

std::shared_ptr<const Hindsight> ConvexReplay::hindsight(
    const Game& game, const std::vector<std::int64_t>& checkpoints, Random random) const {
  constexpr std::size_t most_kept = 4096;
  const ConstVector c = game.polytope.weights();
  const Key key{
      {c.begin(), c.end()}, game.rounds, has_random_order() ? Random(random).bits64() : 0};
  auto shared = std::make_shared<Shared>();
  if (const std::lock_guard lock(mutex_); shared_.size() < most_kept || shared_.contains(key)) {
    shared = shared_.try_emplace(key, shared).first->second;
  }
  const std::lock_guard lock(shared->mutex);
  if (!shared->found) {
    const auto rows = [&] {
      Random own = random;
      const std::shared_ptr<Episode> episode = start(game, own);
      return [=]() mutable { return static_cast<RecordEpisode&>(*episode).next_record(own); };
    };
    Hindsight found = find_hindsight(table_, game.polytope, checkpoints, rows());
    std::vector<double> best_item(table_.items);
    best_item[found.best_item] = 1;
    const std::vector uniform(table_.items, 1 / static_cast<double>(table_.items));
    found.baselines = {charge_fixed(table_, best_item, checkpoints, rows()),
                       charge_fixed(table_, uniform, checkpoints, rows())};
    if (!table_.allows_absence) {
      found.baselines.push_back(charge_fixed(table_, found.best_mix, checkpoints, rows()));
    }
    shared->found = std::make_shared<Hindsight>(std::move(found));
  }
  return shared->found;
}

}  // namespace permulearn::detail
