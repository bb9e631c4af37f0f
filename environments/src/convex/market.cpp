// Rebalancing a portfolio (Cover 1991). With r the assets' price ratios, wealth that is split by
// the weights x grows by the factor ⟨x, r⟩, and the loss is −ln⟨x, r⟩.
#include <cmath>

#include "built_in.hpp"
#include "convex/built_in_loss.hpp"
#include "convex/column_doubts.hpp"
#include "convex/convex_replay.hpp"
#include "convex/market_doubts.hpp"
#include "permulearn/core/detail/text.hpp"
#include "replays/table_keys.hpp"

namespace permulearn::detail {
namespace {

struct LogLoss final : BuiltInLoss<LogLoss, ConvexLoss> {
  double value(double growth, double /*target*/) const override { return -std::log(growth); }
  double slope(double growth, double /*target*/) const override { return -1 / growth; }
};

/// As where a share that rests at weekends stands beside a currency that does not.
void warn_of_moves_across_gaps(TextFile& file, const Table& prices) {
  const std::size_t n = prices.names.size();
  std::vector<bool> has_begun(n);
  for (std::size_t i = 0; i < prices.values.size(); ++i) {
    if (std::isnan(prices.values[i])) {
      continue;
    }
    if (has_begun[i % n] && std::isnan(prices.values[i - n])) {
      file.warn(
          quote(prices.names[i % n]) + " has a price again on line " +
          std::to_string(prices.lines[i / n]) +
          R"(, but an absent asset is not held, so its move across each gap is lost; to hold it, set "missing": "previous", or repeat its last price in the gaps)");
      return;
    }
    has_begun[i % n] = true;
  }
}

/// A round needs an item's price at both of its ends.
void turn_prices_into_ratios(TextFile& file, Table& table) {
  const std::size_t n = table.names.size();
  std::vector<std::size_t> rounds;
  for (std::size_t i = table.values.size(); i-- > n;) {
    table.values[i] /= table.values[i - n];
  }
  for (std::size_t row = 1; row < table.lines.size(); ++row) {
    if (!std::ranges::all_of(ConstVector(table.values).subspan(row * n, n),
                             [](double ratio) { return std::isnan(ratio); })) {
      rounds.push_back(row);
    }
  }
  if (rounds.empty()) {
    file.refuse(0, "one row of prices makes no round; give at least two in a row for some asset");
  }
  if (const std::size_t lost = table.lines.size() - 1 - rounds.size(); lost > 0) {
    file.warn(
        std::to_string(lost) +
        R"( row(s) share no asset with the row before, and make no round; to carry prices across gaps, set "missing": "previous")");
  }
  table.keep_rows(rounds);
}

std::shared_ptr<const Environment> make_market(const Parameters& parameters) {
  TextFile file = read_text_file(parameters.text("path"));
  const std::string& kind = parameters.text("values");
  TableOptions options = table_options(parameters);
  options.allows_absence = true;
  options.holds_levels = kind == "prices";
  options.holds_changes = !options.holds_levels;
  Table read = read_table(file, options);
  check_market_values(file, read, kind);
  if (options.columns.empty()) {
    warn_of_prices_of_one_asset(file, read, options.holds_levels);
  }
  if (kind == "prices") {
    warn_of_moves_across_gaps(file, read);
    turn_prices_into_ratios(file, read);
  } else if (kind != "relatives") {
    for (double& value : read.values) {
      value = 1 + (kind == "percent" ? value / 100 : value);
    }
  }
  if (options.columns.empty()) {
    warn_of_columns_that_are_no_assets(file, read);
  }

  ConvexTable table;
  table.items = read.names.size();
  table.values = std::move(read.values);
  table.lines = std::move(read.lines);
  table.targets.resize(table.lines.size());
  table.loss = std::make_shared<LogLoss>();
  table.outcome = ConvexTable::Outcome::wealth;
  table.fee = parameters.number("fee");
  return std::make_shared<ConvexReplay>(parameters, file, std::move(read.names), std::move(table));
}

}  // namespace

EnvironmentComponent market_component() {
  return {"market", "rebalances a portfolio over a table of assets; a convex loss",
          table_parameters(
              {Parameter::choice("values", {"relatives", "prices", "returns", "percent"},
                                 "price ratios such as 1.02, prices, returns such as 0.02, or "
                                 "returns in percent such as 2"),
               Parameter::number("fee", "the cost of each unit of wealth that is bought or sold")
                   .at_least(0)
                   .below(0.5)
                   .defaults_to(0)},
              true),
          make_market};
}

}  // namespace permulearn::detail
