#include "output/sentences.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "config/labels.hpp"
#include "permulearn/core/detail/text.hpp"
#include "support/markup.hpp"

namespace permulearn::detail {
namespace {

/// `0.62 on "a", 0.31 on "b", ...`: the first few. An item's name may be a number.
std::string weights_text(const Named<double>& weights) {
  constexpr std::size_t most_items = 5;
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < std::min(most_items + 1, weights.size()); ++i) {
    parts.push_back(
        i < most_items ? rounded(weights[i].second, 3) + " on " + quote(weights[i].first) : "...");
  }
  return join(parts, ", ");
}

std::string tomorrow_text(const std::string& learner, const Tomorrow& tomorrow) {
  constexpr std::size_t most_forecasts = 5;
  std::vector<std::string> forecasts;
  for (std::size_t i = 0; i < std::min(most_forecasts + 1, tomorrow.forecasts.size()); ++i) {
    forecasts.push_back(i < most_forecasts ? rounded(tomorrow.forecasts[i], 6) : "...");
  }
  return "Next, " + learner +
         (forecasts.empty() ? "" : " forecasts " + join(forecasts, ", ") + " and") +
         " puts the weight " +
         weights_text(tomorrow.play.empty() ? tomorrow.weights : tomorrow.play);
}

std::string settings_text(const Value::Object& values) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : values) {
    parts.push_back(join({key, show_swept(value)}, " = "));
  }
  return join(parts, ", ");
}

/// The learner, and the values of the keys that the finding holds fixed.
std::string subject_text(const Finding& finding) {
  return finding.learner + (finding.sweep.empty() ? "" : " at " + settings_text(finding.sweep)) +
         ": ";
}

std::string size_symbol(const Finding& line) {
  return line.size == "rounds" ? "T" : (line.size == "items" ? "n" : "d");
}

std::string metric_text(const std::string& name) {
  const auto metric = std::ranges::find(metrics, name, &Metric::name);
  return metric != metrics.end() ? normal_name(metric->title) : name;
}

std::string sentence_of(const BestSetting& best) {
  const Estimate estimate{best.mean.value_or(0), best.error, best.is_zero};
  std::string text = subject_text(best) + "the best is " + settings_text(best.setting) + ", with " +
                     metric_text(best.metric) + ' ' + value_text(estimate, best.out_of_range) +
                     (best.at_edge.empty() ? "." : ". That is at the edge of the grid.");
  if (const std::size_t ties = best.ties.size(); ties > 0) {
    text += " It ties with " + settings_text(best.ties[0]) +
            (ties > 1 ? ", and " + std::to_string(ties - 1) + " more." : ".");
  }
  return text;
}

/// A line through two points fits any law, so it gets no sentence.
std::string sentence_of(const Growth& growth) {
  if (!growth.error) {
    return {};
  }
  const bool is_flat = std::abs(growth.exponent) < 0.005;  // It has two decimals.
  return subject_text(growth) +
         (growth.backend.empty() ? metric_text(growth.metric) : "the time of " + growth.backend) +
         (is_flat ? " is flat, as " : " grows as ") + size_symbol(growth) + '^' +
         fixed_point(is_flat ? 0 : growth.exponent, 2, false) + " (± " +
         fixed_point(*growth.error, 2, false) + ").";
}

std::string sizes_text(const Crossover& crossover) {
  const std::string size = size_symbol(crossover);
  if (!crossover.after || !crossover.estimate) {
    return "at every " + size + " tried";
  }
  const std::string after = std::to_string(*crossover.after);
  const std::string from = std::to_string(crossover.from);
  const std::string estimate = std::to_string(*crossover.estimate);
  return estimate == after || estimate == from
             ? "from " + size + " = " + from + " on, but not at " + after
             : "from about " + size + " = " + estimate + ", between " + after + " and " + from;
}

std::string sentence_of(const Crossover& crossover) {
  return subject_text(crossover) + crossover.faster + " is faster than " + crossover.slower + ' ' +
         sizes_text(crossover) + "; " + fixed_point(crossover.speedup, 2, false) +
         " times as fast at the largest.";
}

/// Of a learner's regrets, only the first gets a sentence.
bool is_same_line(const Growth& first, const Growth& second) {
  return first.backend.empty() && second.backend.empty() && first.learner == second.learner &&
         first.sweep == second.sweep && first.against == second.against;
}

}  // namespace

std::string rounded(double number, int digits) {
  std::array<char, 32> text{};
  const bool is_plain = std::abs(number) >= std::pow(10, digits - 1) && std::abs(number) < 1e9;
  std::snprintf(text.data(), text.size(), is_plain ? "%.*f" : "%.*g", is_plain ? 0 : digits,
                number);
  return text.data();
}

std::string value_text(const std::optional<Estimate>& estimate,
                       const std::optional<FarValue>& far) {
  if (far || !estimate) {
    return far ? far->text : "";
  }
  return estimate->is_zero ? "0"
                           : rounded(estimate->mean, 4) +
                                 (estimate->error ? " ± " + rounded(*estimate->error, 2) : "");
}

std::vector<std::string> state_answers(const Summary& summary) {
  constexpr std::size_t most_of_a_kind = 12;
  std::vector<std::string> sentences;
  const auto state = [&](const char* key, const auto& findings) {
    for (std::size_t i = 0, stated = 0; i < findings.size() && stated <= most_of_a_kind; ++i) {
      if (const std::string text = sentence_of(findings[i]); !text.empty()) {
        sentences.push_back(stated++ < most_of_a_kind
                                ? text
                                : "There is more under " + quote(key) + " in summary.json.");
      }
    }
  };
  std::vector<Growth> growth = summary.growth;
  growth.erase(std::unique(growth.begin(), growth.end(), is_same_line), growth.end());
  state("best_settings", summary.best_settings);
  state("growth", growth);
  state("crossovers", summary.crossovers);
  for (const Result& result : summary.results) {
    if (result.tomorrow && result.sweep.empty()) {
      sentences.push_back(tomorrow_text(result.learner, *result.tomorrow));
    }
  }
  return sentences;
}

}  // namespace permulearn::detail
