// What only the convex game reports: baselines, forecasts, and the weights for the next round.
#include <algorithm>
#include <cmath>

#include "games/convex/convex_kind.hpp"
#include "games/kinds.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/core/detail/text.hpp"
#include "store/fields.hpp"
#include "support/csv_text.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

const CsvFile baselines_file{"baselines.csv",
                             {{"baseline", Column::text},
                              {"round", Column::integer},
                              {"metric", Column::text},
                              {"mean"},
                              {"stderr"}}};
const CsvFile forecasts_file{"forecasts.csv",
                             {{"learner", Column::text},
                              {"round", Column::integer},
                              {"line", Column::integer},
                              {"forecast"},
                              {"target"},
                              {"date", Column::text}}};

/// In the order of Hindsight::baselines.
constexpr std::array baseline_names{"best_item", "uniform_mix", "best_fixed_mix"};
constexpr std::array baseline_titles{"best single item", "uniform mix", "best fixed mix"};

ConvexDetails details_of(const std::string& game_fields) {
  ConvexDetails details;
  const FieldReader read(game_fields);
  details.visit(read);
  require_sound(details.rows.size() == details.forecasts.size());
  return details;
}

double largest_uncertified_gap(const LearnerResult& result) {
  double gap = 0;
  for (const std::string& fields : result.game_fields) {
    gap = std::max(gap, details_of(fields).uncertified_gap);
  }
  return gap;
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

/// The items that have any weight, from the heaviest down, and then others up to `at_least`.
Named<double> name_weights(const SweepPoint& point, ConstVector weights, std::size_t at_least = 0) {
  std::vector<std::uint32_t> items(weights.size());
  sort_items(weights, items);
  const ItemNames names(*point.environment, false);
  Named<double> named;
  for (const std::uint32_t item : items) {
    if (weights[item] != 0 || named.size() < at_least) {
      named.emplace_back(names[item], weights[item]);
    }
  }
  return named;
}

/// Where items may be absent, `play` has the weights on those of the first row with no target, or
/// else of the last row.
Tomorrow tomorrow_of(const ConvexTable& table, const SweepPoint& point, ConstVector weights) {
  Tomorrow tomorrow{name_weights(point, weights, ItemNames::most_named),
                    {},
                    forecast_open_rows(point, table, weights)};
  if (table.allows_absence && weights.size() == table.items) {
    std::vector<double> room;
    const std::size_t row = std::min(table.targets.size(), table.lines.size() - 1);
    tomorrow.play = name_weights(point, table.play_of(row, weights, room));
  }
  return tomorrow;
}

bool is_ever_absent(const ConvexTable& table, std::size_t item) {
  for (std::size_t row = 0; item < table.items && row < table.targets.size(); ++row) {
    if (std::isnan(table.row(row)[item])) {
      return true;
    }
  }
  return false;
}

void write_forecast_rows(AtomicFile& file, const ConvexTable& table, const LearnerResult& result) {
  const ConvexDetails details = details_of(result.game_fields[0]);
  const auto write = [&](std::size_t round, std::size_t row, double forecast) {
    file << result.prefix << std::to_string(round) << "," << std::to_string(table.lines[row]) << ","
         << forecast << ",";
    if (row < table.targets.size()) {
      file << table.targets[row];
    }
    file << "," << (table.dates.empty() ? "" : csv_cell(table.dates[row])) << "\n";
  };
  for (std::size_t i = 0; i < details.rows.size(); ++i) {
    require_sound(details.rows[i] < table.targets.size());
    write(i + 1, details.rows[i], details.forecasts[i]);
  }
  const std::vector<double> open = forecast_open_rows(result.point, table, details.next_weights);
  for (std::size_t i = 0; i < open.size(); ++i) {
    write(static_cast<std::size_t>(result.point.game.rounds) + i + 1, table.targets.size() + i,
          open[i]);
  }
}

/// They are the same for every learner.
void write_baseline_rows(AtomicFile& file, const LearnerResult& result) {
  const std::string swept = csv_prefix(result.point.swept);
  for (std::size_t which = 0; which < result.baselines.size(); ++which) {
    const Tally& baseline = result.baselines[which];
    for (std::size_t metric = 0; metric < metrics.size(); ++metric) {
      for (std::size_t i = 0; baseline.has(metric) && i < result.rounds.size(); ++i) {
        file << swept << baseline_names.at(which) << "," << result.rounds[i] << metrics[metric].name
             << ",";
        write_estimate(file, baseline.curves[metric][i].mean(),
                       baseline.curves[metric][i].standard_error());
      }
    }
  }
}

void warn_if_uncertified(const SweepPoint& point, const std::vector<LearnerResult>& results) {
  double gap = 0;
  for (const LearnerResult& result : results) {
    gap = std::max(gap, largest_uncertified_gap(result));
  }
  if (gap > 0) {
    log_warning(point.environment_text +
                ": at some checkpoint the best fixed mix could not be certified, so the regret "
                "there may be too low, by at most " +
                format_number(gap) +
                R"(; leave out with "columns" any item that runs away, or nearly repeats another)");
  }
}

}  // namespace

void ConvexKind::describe(const LearnerResult& result, Result& entry) const {
  const ConvexDetails details = details_of(result.game_fields[0]);
  describe_far_wealth(result, entry);
  if (!details.next_weights.empty()) {
    entry.tomorrow = tomorrow_of(source_.table(), result.point, details.next_weights);
  }
  if (result.baselines.empty()) {
    return;
  }
  for (std::size_t which = 0; which < baseline_names.size(); ++which) {
    auto& row = entry.baselines.emplace_back(baseline_names[which], std::nullopt).second;
    if (which < result.baselines.size()) {
      row.emplace(result.baselines[which]).title = baseline_titles[which];
      describe_far_wealth(result.baselines[which], *row);
    }
  }
  if (auto& row = entry.baselines.front().second;
      row && details.best_item != ConvexDetails::no_item) {
    row->item = ItemNames(environment(), false)[details.best_item];
    if (is_ever_absent(source_.table(), details.best_item)) {
      row->title = "best item, uniform while absent";
    }
  }
  if (auto& row = entry.baselines.back().second; row && !details.best_mix.empty()) {
    const Named<double> weights = name_weights(result.point, details.best_mix);
    row->others = Value::Object{{"weights", Value::Object(weights.begin(), weights.end())},
                                {"gap", details.best_mix_gap},
                                {"is_certified", largest_uncertified_gap(result) == 0}};
  }
}

void ConvexKind::write_rows(CsvWriter& files, const std::vector<LearnerResult>& results) const {
  for (const LearnerResult& result : results) {
    write_forecast_rows(files[forecasts_file], source_.table(), result);
  }
  write_baseline_rows(files[baselines_file],
                      *std::ranges::min_element(results, {}, &LearnerResult::failed_runs));
  warn_if_uncertified(results[0].point, results);
}

GameType convex_game() {
  return {recognise_by_base<ConvexKind, ConvexGame>, {baselines_file, forecasts_file}};
}

}  // namespace permulearn::detail
