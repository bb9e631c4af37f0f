#include "output/weights_and_forecasts.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/environments/detail/convex_game.hpp"
#include "store/fields.hpp"
#include "support/csv_text.hpp"

namespace permulearn::detail {
namespace {

constexpr std::size_t most_named = 1000;

const ConvexTable* convex_table_of(const SweepPoint& point) {
  const auto* game = dynamic_cast<const ConvexGame*>(point.environment.get());
  return game != nullptr ? &game->table() : nullptr;
}

/// A run that stopped short of the table's end is too old to forecast them.
std::vector<double> forecast_open_rows(const SweepPoint& point, const ConvexTable& table,
                                       ConstVector weights) {
  std::vector<double> forecasts;
  const std::size_t scored = table.targets.size();
  if (weights.size() == table.items && static_cast<std::size_t>(point.game.rounds) >= scored) {
    std::vector<double> room;
    for (std::size_t row = scored; row < table.lines.size(); ++row) {
      forecasts.push_back(table.combine(row, table.play_of(row, weights, room)));
    }
  }
  return forecasts;
}

}  // namespace

Value name_final_weights(const SweepPoint& point, const LearnerResult& result) {
  if (result.loss.count() == 0 || result.final_weights.runs() != result.loss.count()) {
    return {};
  }
  std::vector<std::uint32_t> items = result.final_weights.heaviest(most_named);
  if (result.has_ranks) {
    std::sort(items.begin(), items.end());
  }
  const ItemNames names(*point.environment, result.has_ranks);
  Value::Object named;
  for (const std::uint32_t item : items) {
    named.emplace_back(names[item], result.final_weights.of(item));
  }
  return named;
}

Value name_weights(const SweepPoint& point, ConstVector weights, std::size_t at_least) {
  std::vector<std::uint32_t> items(weights.size());
  sort_items(weights, items);
  const ItemNames names(*point.environment, false);
  Value::Object named;
  for (const std::uint32_t item : items) {
    if (weights[item] != 0 || named.size() < at_least) {
      named.emplace_back(names[item], weights[item]);
    }
  }
  return named;
}

Value summarize_tomorrow(const SweepPoint& point, const LearnerResult& result) {
  const ConvexTable* table = convex_table_of(point);
  const std::vector<double>& weights = result.convex.next_weights;
  if (table == nullptr || weights.empty()) {
    return {};
  }
  Value tomorrow = Value::Object{{"weights", name_weights(point, weights, most_named)},
                                 {"forecasts", forecast_open_rows(point, *table, weights)}};
  if (table->allows_absence && weights.size() == table->items) {
    std::vector<double> room;
    const std::size_t row = std::min(table->targets.size(), table->lines.size() - 1);
    tomorrow.set("play", name_weights(point, table->play_of(row, weights, room)));
  }
  return tomorrow;
}

bool is_ever_absent(const SweepPoint& point, std::size_t item) {
  const ConvexTable* table = convex_table_of(point);
  for (std::size_t row = 0; table != nullptr && item < table->items && row < table->targets.size();
       ++row) {
    if (std::isnan(table->row(row)[item])) {
      return true;
    }
  }
  return false;
}

void write_weight_rows(AtomicFile& file, const std::string& prefix, const SweepPoint& point,
                       const LearnerResult& result) {
  if (result.weights.empty()) {
    return;
  }
  // The items that were heaviest at any time, so that a past favourite is among them.
  std::map<std::uint32_t, double> peaks;
  for (const MeanWeights& weights : result.weights) {
    for (const std::uint32_t item : weights.heaviest(KeptWeights::most_at_checkpoint)) {
      double& peak = peaks.try_emplace(item, -HUGE_VAL).first->second;
      peak = std::max(peak, weights.of(item));
    }
  }
  std::vector<std::pair<std::uint32_t, double>> items(peaks.begin(), peaks.end());
  std::stable_sort(items.begin(), items.end(), [](auto a, auto b) { return a.second > b.second; });
  items.resize(std::min(items.size(), KeptWeights::most_at_checkpoint));
  std::sort(items.begin(), items.end());

  const ItemNames names(*point.environment, result.has_ranks);
  const std::vector<std::int64_t> rounds = checkpoints(point.game.rounds);
  for (const auto& [item, peak] : items) {
    const std::string own_prefix = prefix + csv_cell(names[item]) + ',';
    for (std::size_t i = 0; i < rounds.size(); ++i) {
      file << own_prefix << std::to_string(rounds[i]) << "," << result.weights[i].of(item) << "\n";
    }
  }
}

void write_forecast_rows(AtomicFile& file, const std::string& prefix, const SweepPoint& point,
                         const LearnerResult& result) {
  const ConvexTable* table = convex_table_of(point);
  if (table == nullptr) {
    return;
  }
  const ConvexDetails& details = result.convex;
  const auto write = [&](std::size_t round, std::size_t row, double forecast) {
    file << prefix << std::to_string(round) << "," << std::to_string(table->lines[row]) << ","
         << forecast << ",";
    if (row < table->targets.size()) {
      file << table->targets[row];
    }
    file << "," << (table->dates.empty() ? "" : csv_cell(table->dates[row])) << "\n";
  };
  for (std::size_t i = 0; i < details.rows.size(); ++i) {
    require_sound(details.rows[i] < table->targets.size());
    write(i + 1, details.rows[i], details.forecasts[i]);
  }
  const std::vector<double> open = forecast_open_rows(point, *table, details.next_weights);
  for (std::size_t i = 0; i < open.size(); ++i) {
    write(static_cast<std::size_t>(point.game.rounds) + i + 1, table->targets.size() + i, open[i]);
  }
}

}  // namespace permulearn::detail
