#include "output/sentences.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "config/labels.hpp"
#include "output/standings.hpp"
#include "permulearn/core/detail/text.hpp"
#include "results/log_wealth.hpp"
#include "store/metrics.hpp"
#include "support/json.hpp"
#include "support/markup.hpp"

namespace permulearn::detail {
namespace {

/// `0.62 on "a", 0.31 on "b", ...`: the first few. An item's name may be a number.
std::string weights_text(const Value::Object& weights) {
  constexpr std::size_t most_items = 5;
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < std::min(most_items + 1, weights.size()); ++i) {
    parts.push_back(i < most_items
                        ? rounded(weights[i].second.number(), 3) + " on " + quote(weights[i].first)
                        : "...");
  }
  return join(parts, ", ");
}

std::string tomorrow_text(const Value& result) {
  constexpr std::size_t most_forecasts = 5;
  const Value* tomorrow = result.find("tomorrow");
  if (tomorrow == nullptr || tomorrow->is_null()) {
    return {};
  }
  std::vector<std::string> forecasts;
  for (const Value& forecast : member(*tomorrow, "forecasts").list()) {
    if (forecasts.size() <= most_forecasts) {
      forecasts.push_back(forecasts.size() < most_forecasts ? rounded(forecast.number(), 6)
                                                            : "...");
    }
  }
  return "Next, " + member(result, "learner").text() +
         (forecasts.empty() ? "" : " forecasts " + join(forecasts, ", ") + " and") +
         " puts the weight " +
         weights_text(
             member(*tomorrow, tomorrow->find("play") != nullptr ? "play" : "weights").object());
}

std::string settings_text(const Value& values) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : values.object()) {
    parts.push_back(join({key, show_swept(value)}, " = "));
  }
  return join(parts, ", ");
}

/// The learner, and the values of the keys that the finding holds fixed.
std::string subject_text(const Value& finding) {
  const std::string fixed = settings_text(member(finding, "sweep"));
  return member(finding, "learner").text() + (fixed.empty() ? "" : " at " + fixed);
}

std::string size_symbol(const Value& finding) {
  const std::string& size = member(finding, "size").text();
  return size == "rounds" ? "T" : (size == "items" ? "n" : "d");
}

std::string metric_text(const Value& finding) {
  const auto metric = std::ranges::find(metrics, member(finding, "metric").text(), &Metric::name);
  return metric != metrics.end() ? normal_name(metric->title)
                                 : "the time of " + member(finding, "backend").text();
}

std::string ties_text(const Value& best) {
  const Value* ties = best.find("ties");  // An older folder has none.
  if (ties == nullptr || ties->list().empty()) {
    return {};
  }
  const std::size_t more = ties->list().size() - 1;
  return " It ties with " + settings_text(ties->list()[0]) +
         (more > 0 ? ", and " + std::to_string(more) + " more." : ".");
}

std::string best_setting_text(const Value& best) {
  const Value* far = best.find("out_of_range");
  return subject_text(best) + ": the best is " + settings_text(member(best, "setting")) +
         ", with " + metric_text(best) + ' ' +
         (far != nullptr ? member(*far, "text").text() : estimate_text(best)) +
         (member(best, "at_edge").list().empty() ? "." : ". That is at the edge of the grid.") +
         ties_text(best);
}

/// A line through two points fits any law, so it gets no sentence.
std::string growth_text(const Value& growth) {
  const Value& error = member(growth, "stderr");
  if (error.is_null()) {
    return {};
  }
  const double exponent = member(growth, "exponent").number();
  const bool is_flat = std::abs(exponent) < 0.005;  // It has two decimals.
  return subject_text(growth) + ": " + metric_text(growth) +
         (is_flat ? " is flat, as " : " grows as ") + size_symbol(growth) + '^' +
         fixed_point(is_flat ? 0 : exponent, 2, false) + " (± " +
         fixed_point(error.number(), 2, false) + ").";
}

std::string sizes_text(const Value& crossover) {
  const std::string size = size_symbol(crossover);
  const Value& after = member(crossover, "after");
  if (after.is_null()) {
    return "at every " + size + " tried";
  }
  const Value& from = member(crossover, "from");
  const Value& estimate = member(crossover, "estimate");
  return estimate == after || estimate == from
             ? "from " + size + " = " + from.to_string() + " on, but not at " + after.to_string()
             : "from about " + size + " = " + estimate.to_string() + ", between " +
                   after.to_string() + " and " + from.to_string();
}

std::string crossover_text(const Value& crossover) {
  return subject_text(crossover) + ": " + member(crossover, "faster").text() + " is faster than " +
         member(crossover, "slower").text() + ' ' + sizes_text(crossover) + "; " +
         fixed_point(member(crossover, "speedup").number(), 2, false) +
         " times as fast at the largest.";
}

/// Of a learner's regrets, only the first gets a sentence.
bool repeats(const Value& before, const Value& growth) {
  return growth.find("exponent") != nullptr && growth.find("backend") == nullptr &&
         before.find("backend") == nullptr &&
         std::ranges::all_of(std::array{"learner", "sweep", "against"}, [&](const char* key) {
           return member(before, key) == member(growth, key);
         });
}

}  // namespace

std::string rounded(double number, int digits) {
  std::array<char, 32> text{};
  const bool is_plain = std::abs(number) >= std::pow(10, digits - 1) && std::abs(number) < 1e9;
  std::snprintf(text.data(), text.size(), is_plain ? "%.*f" : "%.*g", is_plain ? 0 : digits,
                number);
  return text.data();
}

std::string estimate_text(const Value& estimate) {
  if (!estimate.is_object()) {
    return estimate.is_number() ? rounded(estimate.number(), 4) : "";
  }
  if (is_shown_as_zero(estimate)) {
    return "0";
  }
  const Value& error = member(estimate, "stderr");
  return estimate_text(member(estimate, "mean")) +
         (error.is_null() ? "" : " ± " + rounded(error.number(), 2));
}

std::string value_text(const Value& entry, const char* metric) {
  if (const Value* far = out_of_range(entry, metric)) {
    return member(*far, "text").text();
  }
  const Value* estimate = entry.find(metric);  // An older folder may lack it.
  return estimate != nullptr ? estimate_text(*estimate) : "";
}

std::vector<std::string> state_answers(const Value& summary) {
  constexpr std::size_t most_of_a_kind = 12;
  std::vector<std::string> sentences;
  for (const auto& [key, text_of] : {std::pair{"best_settings", &best_setting_text},
                                     {"growth", &growth_text},
                                     {"crossovers", &crossover_text}}) {
    const Value* findings = summary.find(key);  // An older folder has none.
    for (std::size_t i = 0, stated = 0;
         findings != nullptr && i < findings->list().size() && stated <= most_of_a_kind; ++i) {
      const Value& finding = findings->list()[i];
      if (const std::string text = text_of(finding);
          !text.empty() && (i == 0 || !repeats(findings->list()[i - 1], finding))) {
        sentences.push_back(stated++ < most_of_a_kind
                                ? text
                                : "There is more under " + quote(key) + " in summary.json.");
      }
    }
  }
  for (const Value& result : member(summary, "results").list()) {
    if (std::string next = tomorrow_text(result);
        !next.empty() && member(result, "sweep").object().empty()) {
      sentences.push_back(std::move(next));
    }
  }
  return sentences;
}

}  // namespace permulearn::detail
