#include "convex/market_doubts.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

/// Of those values of(i), for i from `first` to before `end`, that are not NaN; 0 if there is none.
template <class Of>
double median(std::size_t first, std::size_t end, Of of) {
  std::vector<double> found;
  for (std::size_t i = first; i < end; ++i) {
    if (const double value = of(i); !std::isnan(value)) {
      found.push_back(value);
    }
  }
  const auto middle = found.begin() + static_cast<std::ptrdiff_t>(found.size() / 2);
  std::nth_element(found.begin(), middle, found.end());
  return found.empty() ? 0 : *middle;
}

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

void doubt_values(TextFile& file, const Table& table, const std::string& kind, const Look& look) {
  const auto doubt = [&](const std::string& seeming, const std::string& cure) {
    return "\"values\" is " + quote(kind) + ", but these look like " + seeming +
           ", with a median of " + format_number(look.level) + "; if they are, " + cure;
  };
  const std::string as_prices = R"(set "values": "prices")";
  const bool is_fraction = kind == "relatives" || kind == "returns";
  // No market moves so far in every round, and so steadily.
  if (is_fraction && look.is_like_prices() && look.size > 0.2 &&
      (look.level > 2 || (kind == "relatives" && look.level < 0.5))) {
    file.refuse(0, doubt("prices", as_prices));
  }
  const bool has_losses = std::ranges::any_of(table.values, [](double each) { return each <= 0; });
  const bool wanders = kind != "prices" && is_cumulative(table, kind == "relatives" ? 1 : 0);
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
             (kind == "percent" &&
              std::ranges::none_of(table.values,
                                   [](double each) { return std::abs(each) >= 0.7; }) &&
              look.size > 0 && look.size < 0.06)) {
    warning = doubt("returns as fractions of 1", R"(set "values": "returns")");
  }
  if (!warning.empty()) {
    file.note(warning, true);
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
  if (kind != "percent" && look.size > 0.2 &&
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

/// Whether one of the words stands in the name with no letter beside it.
bool mentions(const std::string& name, std::initializer_list<std::string_view> words) {
  std::string spaced = ' ' + normal_name(name) + ' ';
  std::ranges::replace_if(
      spaced, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  return std::ranges::any_of(words, [&](std::string_view word) {
    return spaced.find(' ' + std::string(word) + ' ') != std::string::npos;
  });
}

}  // namespace

void check_market_values(TextFile& file, const Table& table, const std::string& kind) {
  const Look look(table);
  require_positive_ratios(file, table, kind, look);
  doubt_values(file, table, kind, look);
}

void warn_of_columns_that_are_no_assets(TextFile& file, const Table& ratios) {
  const std::vector<std::string>& names = ratios.names;
  const std::size_t n = names.size();
  const auto warn = [&](const std::string& what) {
    file.note(what + R"(; list the assets under "columns")", true);
  };
  const auto first_with = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::find_if(names, [&](const auto& name) { return mentions(name, words); });
  };

  // LOW and OPEN are tickers too, so it takes a second price of the same day.
  const auto close = std::ranges::find_if(names, [](const std::string& name) {
    return mentions(name, {"close", "last", "price", "ask"}) &&
           !mentions(name, {"adj", "adjusted"});
  });
  if (const auto other = first_with({"open", "high", "low", "adj", "adjusted", "bid"});
      close != names.end() && other != names.end() && close != other) {
    warn(quote(*close) + " and " + quote(*other) +
         " look like two prices of one asset, but were read as two assets");
  }

  std::vector<double> moves(n);
  for (std::size_t column = 0; column < n; ++column) {
    moves[column] = median(0, ratios.lines.size(), [&](std::size_t row) {
      return std::abs(std::log(ratios.values[row * n + column]));
    });
  }
  // Half of the columns may be volumes.
  std::vector<double> sorted = moves;
  std::ranges::sort(sorted);
  const double usual = sorted[(n - 1) / 2];
  std::vector<std::string> odd;
  for (std::size_t column = 0; column < n; ++column) {
    // A day's volume typically differs from the last by a fifth, and a price by a hundredth.
    const bool leaps =
        ratios.lines.size() >= 5 && usual > 0 && moves[column] > std::max(0.1, 8 * usual);
    if (leaps || mentions(names[column], {"volume", "turnover", "dividends", "splits", "openint",
                                          "open interest", "marketcap", "market cap"})) {
      odd.push_back(quote(names[column]));
    }
  }
  if (!odd.empty()) {
    constexpr std::size_t most_names = 5;
    const std::size_t shown = std::min(odd.size(), most_names);
    const std::string more =
        odd.size() > shown ? " and " + std::to_string(odd.size() - shown) + " more" : "";
    odd.resize(shown);
    warn("by name or by values, " + join(odd, ", ") + more +
         " may be no asset, but can be bought as one");
  }
}

}  // namespace permulearn::detail
