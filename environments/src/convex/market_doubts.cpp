#include "convex/market_doubts.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <set>
#include <sstream>

#include "convex/median.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

/// What kind of values a table seems to hold. Ratios and returns hover around 1 and 0, and jump
/// about as far as they stray from there. Prices stray much farther than they jump.
struct Look {
  explicit Look(const Table& table) {
    const std::size_t n = table.names.size();
    const std::vector<double>& values = table.values;
    const std::size_t end = values.size();
    level = median(0, end, [&](std::size_t i) { return values[i]; });
    size = median(0, end, [&](std::size_t i) { return std::abs(values[i]); });
    stray = median(0, end, [&](std::size_t i) { return std::abs(values[i] - 1); });
    jump = median(n, end, [&](std::size_t i) { return std::abs(values[i] - values[i - n]); });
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

/// Whether a row is far nearer to the row before than to `rest`, the value that means no change.
/// Independent changes jump √2 times as far as they stray, and T steps of their running total only
/// 1.5/√T times. The limit of 0.75 parts the two from about fifteen rows on.
bool is_cumulative(const Table& table, double rest) {
  constexpr std::size_t least_rows = 8;
  const std::size_t n = table.names.size();
  const double typical = median(0, n, [&](std::size_t column) {
    double jumps = 0;
    double strays = 0;
    for (std::size_t i = n + column; i < table.values.size(); i += n) {
      if (const double jump = std::abs(table.values[i] - table.values[i - n]); !std::isnan(jump)) {
        jumps += jump;
        strays += std::abs(table.values[i] - rest);
      }
    }
    return jumps > 0 ? jumps / strays : std::nan("");
  });
  return table.lines.size() >= least_rows && typical > 0 && typical < 0.75;
}

/// The first number below any return that often marks a gap, or 0.
double find_gap_code(const Table& table) {
  const auto found = std::ranges::find_if(
      table.values, [](double value) { return value <= -99 && is_missing_code(value); });
  return found != table.values.end() ? *found : 0;
}

std::string mark_as_gap(double code) {
  return "\"missing_values\": [" + format_number(code) + R"(] and "missing": "absent")";
}

/// Divided by 100, a code would pass for a return.
std::string advise_percent(const Table& table) {
  const double code = find_gap_code(table);
  return R"(set "values": "percent", )" +
         (code == 0 ? "or divide them by 100" : "and for the gaps " + mark_as_gap(code));
}

// The thresholds were chosen. A typical size above 0.2 would be a move of a fifth in every round.
void doubt_values(TextFile& file, const Table& table, const std::string& kind, const Look& look) {
  std::ostringstream size;
  size << std::setprecision(3) << look.size;
  const auto doubt = [&](const std::string& seeming, const std::string& cure) {
    return "\"values\" is " + quote(kind) + ", but these look like " + seeming +
           ", with a typical size of " + size.str() + "; if they are, " + cure;
  };
  const std::string as_prices = R"(set "values": "prices")";
  const bool is_fraction = kind == "relatives" || kind == "returns";
  // No market moves so far in every round, and so steadily.
  if (is_fraction && look.is_like_prices() && look.size > 0.2 &&
      (look.level > 2 || (kind == "relatives" && look.level < 0.5))) {
    file.refuse(0, doubt("prices", as_prices));
  }
  const bool has_losses = std::ranges::any_of(table.values, [](double each) { return each <= 0; });
  // A rate of interest wanders too, but within 2% a round.
  const double rest = kind == "relatives" ? 1 : 0;
  const double small = kind == "percent" ? 2 : 0.02;
  const bool wanders = kind != "prices" && is_cumulative(table, rest) &&
                       std::ranges::any_of(table.values, [&](double each) {
                         return std::abs(each - rest) > small || each < rest;
                       });
  std::string warning;
  if (kind != "relatives" && look.is_like_ratios() && !has_losses &&
      (kind == "returns" || table.lines.size() >= 20)) {
    warning = doubt("price ratios", R"(set "values": "relatives")");
  } else if (!has_losses && look.size > 0.2 &&
             (wanders || (is_fraction && (look.is_like_prices() || look.level > 3)))) {
    warning = doubt("prices, or growth since the start", as_prices);
  } else if (wanders && kind != "relatives") {
    warning = doubt("returns since the start",
                    (kind == "percent" ? "add 100, and " : "add 1, and ") + as_prices);
  } else if (kind == "returns" && look.size > 0.2) {
    warning = doubt("percentages", advise_percent(table));
  } else if ((kind == "relatives" && look.level < 0.5) ||
             (kind == "percent" && has_losses && look.size < 0.1 && look.jump > 0 &&
              std::ranges::none_of(table.values, [](double each) { return each <= -1; }))) {
    warning = doubt("returns as fractions of 1", R"(set "values": "returns")");
  }
  if (const auto code = std::ranges::find_if(
          table.values,
          [](double each) { return each > 0 && is_missing_code(each - 1) && each < 1; });
      warning.empty() && kind == "relatives" && code != table.values.end()) {
    warning = "a price ratio of " + format_number(*code) +
              " is a return of -99.99%, which often marks a gap; if it does, set " +
              mark_as_gap(*code);
  }
  if (!warning.empty()) {
    file.warn(warning);
  }
}

void require_positive_ratios(const TextFile& file, const Table& table, const std::string& kind,
                             const Look& look) {
  const double least = kind == "percent" ? -100 : (kind == "returns" ? -1 : 0);
  const auto is_too_low = [&](double value) { return value <= least; };
  const auto found = std::ranges::find_if(table.values, is_too_low);
  if (found == table.values.end()) {
    return;
  }
  // Where a good part is too low, the kind is wrong. Otherwise it is those cells.
  const bool has_signs = std::ranges::any_of(table.values, [&](double value) {
    return value < 0 && value != *found && !is_missing_code(value);
  });
  const bool is_code = *found == 0 || is_missing_code(*found);
  std::string cure =
      R"(correct it, leave the asset out with "columns", or mark it as a gap with )" +
      mark_as_gap(*found);
  std::set<std::size_t> signed_columns;
  for (std::size_t i = 0; i < table.values.size(); ++i) {
    if (table.values[i] < 0) {
      signed_columns.insert(i % table.names.size());
    }
  }
  // Over twenty rounds, the returns of nearly every asset fall below 0 at some time.
  if (least == 0 && has_signs && table.lines.size() >= 20 &&
      2 * signed_columns.size() <= table.names.size()) {
    cure = R"(if that column is no asset, list the assets under "columns")";
  } else if (kind != "percent" && look.size > 0.2 &&
             (has_signs || (!is_code && (kind == "returns" ? *found < -1 : look.level < 2)))) {
    cure = "if these are percentages, " + advise_percent(table);
  } else if (least == 0 && look.size <= 0.2 && (has_signs || !is_code)) {
    cure = R"(if these are returns, set "values": "returns")";
  }
  const auto place = static_cast<std::size_t>(found - table.values.begin());
  const char* what = kind == "prices" ? "price" : (kind == "relatives" ? "price ratio" : "return");
  file.refuse(table.lines[place / table.names.size()],
              std::string("the ") + what + " of " + quote(table.names[place % table.names.size()]) +
                  " is " + format_number(*found) + ", but it must be above " +
                  format_number(least) + "; " + cure);
}

}  // namespace

void check_market_values(TextFile& file, const Table& table, const std::string& kind) {
  const Look look(table);
  require_positive_ratios(file, table, kind, look);
  doubt_values(file, table, kind, look);
}

}  // namespace permulearn::detail
