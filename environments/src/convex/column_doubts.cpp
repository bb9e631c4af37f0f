#include "convex/column_doubts.hpp"

#include "convex/median.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

/// Whether one of the words stands in the name with no letter beside it.
bool mentions(const std::string& name, std::initializer_list<std::string_view> words) {
  std::string spaced = ' ' + normal_name(name) + ' ';
  std::ranges::replace_if(
      spaced, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  return std::ranges::any_of(words, [&](std::string_view word) {
    return spaced.find(' ' + std::string(word) + ' ') != std::string::npos;
  });
}

/// `what` follows the first few names.
void warn_of(TextFile& file, std::vector<std::string> names, const std::string& what) {
  constexpr std::size_t most_names = 5;
  const std::size_t more = names.size() - std::min(names.size(), most_names);
  names.resize(names.size() - more);
  std::ranges::transform(names, names.begin(), [](const std::string& name) { return quote(name); });
  if (!names.empty()) {
    file.warn(join(names, ", ") + (more > 0 ? " and " + std::to_string(more) + " more " : " ") +
              what + R"(; list the items under "columns")");
  }
}

/// The lower of two middle values, since half of the columns may be the odd ones.
double lower_median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[(values.size() - 1) / 2];
}

/// In any language, a day's close follows its high and its low, and lies between them. Unlike three
/// assets in a row, it touches them now and then, or at least comes near. The thresholds were
/// chosen, and allow for one faulty row in a hundred.
bool are_high_low_and_close(const Table& prices, std::size_t first) {
  const std::size_t n = prices.names.size();
  const std::size_t rows = prices.lines.size();
  std::size_t between = 0;
  double least = 1;
  double greatest = 0;
  for (std::size_t row = 0; row < rows; ++row) {
    const double* day = &prices.values[row * n + first];
    const double place = (day[2] - day[1]) / (day[0] - day[1]);
    between += day[1] <= day[2] && day[2] <= day[0] ? 1 : 0;
    least = std::fmin(least, place);
    greatest = std::fmax(greatest, place);
  }
  return rows >= 20 && 100 * between >= 99 * rows && least < 0.1 && greatest > 0.9;
}

}  // namespace

void warn_of_prices_of_one_asset(TextFile& file, const Table& table, bool are_prices) {
  const std::vector<std::string>& names = table.names;
  const std::string what = "look like prices of one asset, but were read as several assets";
  // LOW and OPEN are tickers too, so it takes a second price of the same day.
  const auto close = std::ranges::find_if(names, [](const std::string& name) {
    return mentions(name, {"close", "last", "price", "ask"}) &&
           !mentions(name, {"adj", "adjusted"});
  });
  const auto other = std::ranges::find_if(names, [](const std::string& name) {
    return mentions(name, {"open", "high", "low", "adj", "adjusted", "bid"});
  });
  if (close != names.end() && other != names.end() && close != other) {
    warn_of(file, {*close, *other}, what);
    return;
  }
  for (std::size_t first = 0; are_prices && first + 2 < names.size(); ++first) {
    if (are_high_low_and_close(table, first)) {
      warn_of(file, {names[first], names[first + 1], names[first + 2]}, what);
      return;
    }
  }
}

void warn_of_columns_that_are_no_assets(TextFile& file, const Table& ratios) {
  const std::size_t n = ratios.names.size();
  std::vector<double> moves(n);
  for (std::size_t column = 0; column < n; ++column) {
    moves[column] = median(0, ratios.lines.size(), [&](std::size_t row) {
      return std::abs(std::log(ratios.values[row * n + column]));
    });
  }
  const double usual = lower_median(moves);
  std::vector<std::string> odd;
  for (std::size_t column = 0; column < n; ++column) {
    // A day's volume typically differs from the last by a fifth, and a price by a hundredth.
    const bool leaps =
        ratios.lines.size() >= 5 && usual > 0 && moves[column] > std::max(0.1, 8 * usual);
    if (leaps ||
        mentions(ratios.names[column], {"volume", "turnover", "dividends", "splits", "openint",
                                        "open interest", "marketcap", "market cap"})) {
      odd.push_back(ratios.names[column]);
    }
  }
  warn_of(file, odd, "may be no asset, by name or by values, but can be bought as one");
}

void warn_of_columns_that_are_no_forecasts(TextFile& file, const Table& table) {
  const std::size_t n = table.names.size() - 1;
  std::vector<double> worst(n);
  double level = 0;
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const double* values = &table.values[row * (n + 1)];
    level = std::fmax(level, std::abs(values[n]));
    for (std::size_t item = 0; item < n; ++item) {
      worst[item] = std::fmax(worst[item], std::abs(values[item] - values[n]));
    }
  }
  const double usual = std::max(level, lower_median(worst));
  std::vector<std::string> bounds;
  std::vector<std::string> runaways;
  for (std::size_t item = 0; item < n; ++item) {
    if (mentions(table.names[item], {"lo", "hi", "lower", "upper"})) {
      bounds.push_back(table.names[item]);
    }
    if (usual > 0 && worst[item] > 1e3 * usual) {
      runaways.push_back(table.names[item]);
    }
  }
  if (bounds.size() > 1) {
    warn_of(file, bounds, "may be the bounds of an interval, but were read as forecasts");
  }
  warn_of(file, runaways,
          "can miss the target by over a thousand times its size, so that any weight there swamps "
          "a learner's error");
}

}  // namespace permulearn::detail
