// Rebalancing a portfolio (Cover 1991). With r the assets' price ratios, wealth that is split by
// the weights x grows by the factor ⟨x, r⟩, and the loss is −ln⟨x, r⟩.
#include <cmath>

#include "built_in.hpp"
#include "convex/built_in_loss.hpp"
#include "convex/convex_replay.hpp"
#include "permulearn/core/detail/text.hpp"
#include "replays/table_keys.hpp"

namespace permulearn::detail {
namespace {

struct LogLoss final : BuiltInLoss<LogLoss, ConvexLoss> {
  double value(double growth, double /*target*/) const override { return -std::log(growth); }
  double slope(double growth, double /*target*/) const override { return -1 / growth; }
};

/// What kind of values a table seems to hold. Ratios and returns hover around 1 and 0, and jump
/// about as far as they stray from there. Prices stray much farther than they jump.
struct Look {
  explicit Look(const Table& table) {
    const std::size_t n = table.names.size();
    const auto median = [&](std::size_t first, auto of) {
      std::vector<double> found;
      for (std::size_t i = first; i < table.values.size(); ++i) {
        found.push_back(of(i));
      }
      const auto middle = found.begin() + static_cast<std::ptrdiff_t>(found.size() / 2);
      std::nth_element(found.begin(), middle, found.end());
      return found.empty() ? 0 : *middle;
    };
    const std::vector<double>& values = table.values;
    level = median(0, [&](std::size_t i) { return values[i]; });
    size = median(0, [&](std::size_t i) { return std::abs(values[i]); });
    stray = median(0, [&](std::size_t i) { return std::abs(values[i] - 1); });
    jump = median(n, [&](std::size_t i) { return std::abs(values[i] - values[i - n]); });
  }

  bool is_like_prices() const {
    return level > 0 && jump > 0 && jump < 0.2 * std::min(size, stray);
  }
  bool is_like_ratios() const {
    return std::abs(level - 1) < 0.1 && jump >= 0.5 * stray && stray > 0;
  }

  double level;
  double size;
  double stray;  ///< From 1.
  double jump;
};

void doubt_values(TextFile& file, const Table& table, const std::string& kind) {
  const Look look(table);
  const auto doubt = [&](const std::string& seeming, const std::string& cure) {
    return "\"values\" is " + quote(kind) + ", but these look like " + seeming +
           ", with a median of " + format_number(look.level) + "; if they are, " + cure;
  };
  if (kind != "prices" && (look.is_like_prices() || look.level > 3) && look.size > 0.2) {
    const std::string problem = doubt("prices", R"(set "values": "prices")");
    // No market moves so far in every round, and so steadily.
    if (look.is_like_prices() && (look.level > 2 || (kind == "relatives" && look.level < 0.5))) {
      file.refuse(0, problem);
    }
    file.note(problem, true);
  } else if (kind != "relatives" && look.is_like_ratios() &&
             (kind == "returns" || table.lines.size() >= 20)) {
    file.note(doubt("price ratios", R"(set "values": "relatives")"), true);
  } else if (kind == "returns" && look.size > 0.2) {
    file.note(doubt("percentages", "divide them by 100"), true);
  } else if (kind == "relatives" && look.level < 0.5) {
    file.note(doubt("returns", R"(set "values": "returns")"), true);
  }
}

void require_positive_ratios(const TextFile& file, const Table& table, const std::string& kind) {
  const double least = kind == "returns" ? -1 : 0;
  const auto found =
      std::ranges::find_if(table.values, [&](double value) { return value <= least; });
  if (found == table.values.end()) {
    return;
  }
  const auto place = static_cast<std::size_t>(found - table.values.begin());
  const char* cure =
      kind == "returns" ? "a return must be above -1; if these are percentages, divide them by 100"
      : *found < 0
          ? R"(it must be above 0; if these are returns, set "values": "returns")"
          : R"(it must be above 0; correct it, leave the asset out with "columns", or mark it as a gap with "missing_values": [0] and "missing")";
  file.refuse(table.lines[place / table.names.size()],
              std::string(kind == "prices"    ? "the price"
                          : kind == "returns" ? "the return"
                                              : "the price ratio") +
                  " of " + quote(table.names[place % table.names.size()]) + " is " +
                  format_number(*found) + ", but " + cure);
}

std::shared_ptr<const Environment> make_market(const Parameters& parameters) {
  TextFile file = read_text_file(parameters.text("path"));
  const std::string& kind = parameters.text("values");
  TableOptions options = table_options(parameters);
  options.holds_levels = kind == "prices";
  Table read = read_table(file, options);
  require_positive_ratios(file, read, kind);
  doubt_values(file, read, kind);

  ConvexTable table;
  const std::size_t n = table.items = read.names.size();
  table.values = std::move(read.values);
  table.lines = std::move(read.lines);
  if (kind == "prices") {
    if (table.lines.size() < 2) {
      file.refuse(0, "one row of prices makes no round; give at least two");
    }
    for (std::size_t i = 0; i + n < table.values.size(); ++i) {
      table.values[i] = table.values[i + n] / table.values[i];
    }
    table.values.resize(table.values.size() - n);
    table.lines.erase(table.lines.begin());
  } else if (kind == "returns") {
    for (double& value : table.values) {
      value += 1;
    }
  }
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
              {Parameter::choice("values", {"relatives", "prices", "returns"},
                                 "price ratios such as 1.02, prices, or returns such as 0.02"),
               Parameter::number("fee", "the cost of each unit of wealth that is bought or sold")
                   .at_least(0)
                   .below(0.5)
                   .defaults_to(0)}),
          make_market};
}

}  // namespace permulearn::detail
