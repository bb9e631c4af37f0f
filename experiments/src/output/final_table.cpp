// The table for a paper: each learner's metrics at the last round.
#include <algorithm>
#include <cmath>

#include "config/labels.hpp"
#include "output/standings.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/experiments/detail/experiment.hpp"
#include "store/metrics.hpp"
#include "support/csv_text.hpp"
#include "support/json.hpp"
#include "support/markup.hpp"

namespace permulearn::detail {
namespace {

enum class Mark { none, best, tie };

Mark mark_of(const Value& result, const Metric& metric) {
  const Value* differences = result.find("difference_from_best");
  const Value* difference = differences != nullptr ? differences->find(metric.name) : nullptr;
  if (difference == nullptr) {
    return Mark::none;
  }
  if (member(*difference, "best") == member(result, "learner")) {
    return Mark::best;
  }
  if (const Value* is_tie = difference->find("is_tie")) {
    return is_tie->flag() ? Mark::tie : Mark::none;
  }
  // An older summary left the verdict to its reader.
  const Value& error = member(*difference, "stderr");
  const double reach = error.is_null() ? 0 : error.number() * member(*difference, "t95").number();
  return std::abs(member(*difference, "mean").number()) <= reach + rounding_of(result, metric)
             ? Mark::tie
             : Mark::none;
}

/// "3.162e+400" as a product.
std::string latex_number(const std::string& text) {
  const std::size_t mark = text.find('e');
  return text.substr(0, mark) + " \\cdot 10^{" +
         text.substr(mark + (text[mark + 1] == '+' ? 2 : 1)) + '}';
}

/// An older summary ranked wealths without those that were out of range.
bool has_unranked_wealth(const Value& result) {
  const Value* baselines = result.find("baselines");
  const bool is_market = baselines != nullptr && baselines->is_object() &&
                         !mean_of(result, "rmse") && !mean_of(result, "mean_loss");
  return is_market && result.find("out_of_range") == nullptr &&
         mean_of(result, "wealth_after_fees").value_or(0) < least_shown_wealth;
}

/// How one format writes a table. Cells and rows stand between their two strings.
struct Markup {
  std::string (*escape)(std::string_view);
  std::array<const char*, 2> row;
  const char* separator;
  std::array<const char*, 2> best;
  const char* tie;
  const char* plus_minus;
  std::array<const char*, 2> number = {"", ""};
};

class FinalTable {
public:
  FinalTable(const Value& summary, const std::string& only) {
    const Value::List& results = member(summary, "results").list();
    std::vector<std::string> known;
    for (const Metric& metric : std::span(metrics).first(Metric::bound)) {
      if (std::ranges::any_of(results, [&](const Value& result) { return has(result, metric); })) {
        known.emplace_back(metric.name);
        if (only.empty() || only == metric.name) {
          metrics_.push_back(metric);
        }
      }
    }
    if (metrics_.empty()) {
      throw InputError(known.empty()
                           ? "every run of these results failed; correct the learners, and resume"
                           : "these results have no metric " + quote(only) + "; " +
                                 suggest(only, known));
    }
    for (const auto& entry : member(results.at(0), "sweep").object()) {
      names_.push_back(entry.first);
    }
    names_.emplace_back("learner");
    for (std::size_t i = 0; i < results.size(); ++i) {
      const Value& sweep = member(results[i], "sweep");
      rows_.push_back({&sweep, member(results[i], "learner").text(), &results[i]});
      failed_runs_ += member(results[i], "failed_runs").integer();
      has_unranked_wealth_ = has_unranked_wealth_ || has_unranked_wealth(results[i]);
      if (i + 1 == results.size() || member(results[i + 1], "sweep") != sweep) {
        add_baselines(results[i]);
      }
    }
  }

  std::string csv() const {
    std::string text = csv_prefix(names_) + "repetitions";
    for (const Metric& metric : metrics_) {
      for (const char* suffix : {"", "_stderr", "_mark"}) {
        text.append(",").append(metric.name) += suffix;
      }
    }
    for (const Row& row : rows_) {
      const Value* repetitions = row.entry->find("repetitions");
      text.append("\n").append(csv_prefix(row.sweep->object())).append(csv_cell(row.label)) += ',';
      text += repetitions != nullptr ? repetitions->to_string() : "";
      for (const Metric& metric : metrics_) {
        text.append(",") += csv_estimate(*row.entry, metric);
        text += std::array{",", ",best", ",tie"}[static_cast<std::size_t>(mark(row, metric))];
      }
    }
    return text + '\n';
  }

  std::string markdown() const {
    const Markup markup{markdown_text, {"| ", " |\n"}, " | ", {"**", "**"}, " †", " ± "};
    return heading(markup) + '|' + per_column("---|", "--:|") + '\n' + body(markup) + '\n' +
           legend() + '\n';
  }

  std::string latex() const {
    const Markup markup{latex_text,       {"", " \\\\\n"}, " & ",     {"\\textbf{\\boldmath ", "}"},
                        "\\,$^\\dagger$", " \\pm ",        {"$", "$"}};
    return "% " + legend() + "\n\\begin{tabular}{" + per_column("l", "r") + "}\n\\hline\n" +
           heading(markup) + "\\hline\n" + body(markup) + "\\hline\n\\end{tabular}\n";
  }

  std::string html() const {
    const Markup markup{html_text, {"<tr><td>", "</td></tr>\n"}, "</td><td>", {"<b>", "</b>"}, " †",
                        " ± "};
    const Markup top{html_text, {"<tr><th>", "</th></tr>\n"}, "</th><th>", {}, "", ""};
    return "<table>\n" + heading(top) + body(markup) + "</table>\n<p>" + legend() + "</p>\n";
  }

private:
  struct Row {
    const Value* sweep;
    std::string label;
    const Value* entry;
  };

  static const Value& estimate_in(const Value& entry, const Metric& metric) {
    static const Value none;
    const Value* estimate = entry.find(metric.name);
    return estimate != nullptr ? *estimate : none;
  }

  static bool has(const Value& entry, const Metric& metric) {
    return estimate_in(entry, metric).is_object() || out_of_range(entry, metric.name) != nullptr;
  }

  Mark mark(const Row& row, const Metric& metric) const {
    return metric.is_logarithmic && has_unranked_wealth_ ? Mark::none : mark_of(*row.entry, metric);
  }

  /// "mean,stderr".
  static std::string csv_estimate(const Value& entry, const Metric& metric) {
    if (const Value* far = out_of_range(entry, metric.name)) {
      return (member(*far, "is_exact").flag() ? member(*far, "text").text() : "") + ',';
    }
    const auto cell = [&](const char* part) {
      const Value* number = estimate_in(entry, metric).find(part);
      return number != nullptr && number->is_number() ? format_number(number->number()) : "";
    };
    return cell("mean") + ',' + cell("stderr");
  }

  void add_baselines(const Value& result) {
    if (const Value* baselines = result.find("baselines");
        baselines != nullptr && baselines->is_object()) {
      for (const auto& [name, baseline] : baselines->object()) {
        if (std::ranges::any_of(metrics_, [&found = baseline](const Metric& metric) {
              return has(found, metric);
            })) {
          rows_.push_back(
              {&member(result, "sweep"), '(' + member(baseline, "title").text() + ')', &baseline});
        }
      }
    }
  }

  std::string per_column(const char* for_name, const char* for_number) const {
    std::string text;
    for (std::size_t column = 0; column < names_.size() + metrics_.size(); ++column) {
      text += column < names_.size() ? for_name : for_number;
    }
    return text;
  }

  std::string legend() const {
    return "Means at the last round, with one standard error. The best learner is bold, and a "
           "dagger marks those "
           "that tie with it within the paired 95% interval." +
           (failed_runs_ > 0 ? ' ' + std::to_string(failed_runs_) + " failed run(s) are left out."
                             : "");
  }

  static std::string line(const Markup& markup, const std::vector<std::string>& cells) {
    return markup.row[0] + join(cells, markup.separator) + markup.row[1];
  }

  std::string heading(const Markup& markup) const {
    std::vector<std::string> cells;
    cells.reserve(names_.size() + metrics_.size());
    for (const std::string& name : names_) {
      cells.push_back(markup.escape(name));
    }
    for (const Metric& metric : metrics_) {
      cells.emplace_back(metric.title);
    }
    return line(markup, cells);
  }

  /// The mean keeps the digits that its error's first two reach, or four if it has none.
  static std::string number_cell(const Markup& markup, const Value& entry, const Metric& metric) {
    if (const Value* far = out_of_range(entry, metric.name)) {
      const std::string& text = member(*far, "text").text();
      const std::size_t start = text.rfind(' ') + 1;
      return text.substr(0, start) + markup.number[0] +
             (markup.escape == latex_text ? latex_number(text.substr(start)) : text.substr(start)) +
             markup.number[1];
    }
    const Value& estimate = estimate_in(entry, metric);
    if (!estimate.is_object()) {
      return {};
    }
    const bool is_zero = is_shown_as_zero(estimate);
    const double mean = is_zero ? 0 : member(estimate, "mean").number();
    const Value& error = member(estimate, "stderr");
    const bool has_error = !is_zero && error.is_number() && error.number() > 1e-6 * std::abs(mean);
    const auto magnitude = [](double value) {
      return value == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(value))));
    };
    const int decimals =
        std::max(0, has_error ? 1 - magnitude(error.number()) : 3 - magnitude(mean));
    const auto fixed = [&](double value) {
      return fixed_point(value, decimals, markup.escape == latex_text);
    };
    return markup.number[0] + fixed(mean) +
           (has_error ? markup.plus_minus + fixed(error.number()) : "") + markup.number[1];
  }

  static std::string marked(const Markup& markup, const std::string& text, Mark mark) {
    return mark == Mark::best ? markup.best[0] + text + markup.best[1]
                              : text + (mark == Mark::tie ? markup.tie : "");
  }

  std::string body(const Markup& markup) const {
    std::string text;
    for (const Row& row : rows_) {
      std::vector<std::string> cells;
      for (const auto& [key, value] : row.sweep->object()) {
        cells.push_back(markup.escape(show_swept(value)));
      }
      cells.push_back(markup.escape(row.label));
      for (const Metric& metric : metrics_) {
        cells.push_back(marked(markup, number_cell(markup, *row.entry, metric), mark(row, metric)));
      }
      text += line(markup, cells);
    }
    return text;
  }

  std::vector<std::string> names_;
  std::vector<Metric> metrics_;
  std::vector<Row> rows_;
  std::int64_t failed_runs_ = 0;
  bool has_unranked_wealth_ = false;
};

}  // namespace

std::string final_table(const Value& summary, const std::string& format,
                        const std::string& metric) {
  const FinalTable table(summary, metric);
  for (const auto& [name, write] : {std::pair{"markdown", &FinalTable::markdown},
                                    {"latex", &FinalTable::latex},
                                    {"csv", &FinalTable::csv},
                                    {"html", &FinalTable::html}}) {
    if (name == normal_name(format)) {
      return (table.*write)();
    }
  }
  throw InputError(quote(format) + " is no format of a table; " +
                   suggest(format, {"markdown", "latex", "csv", "html"}));
}

}  // namespace permulearn::detail
