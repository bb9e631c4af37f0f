// The table for a paper: each learner's metrics at the last round.
#include <algorithm>
#include <cmath>

#include "config/labels.hpp"
#include "output/tables.hpp"
#include "permulearn/core/detail/text.hpp"
#include "support/csv_text.hpp"
#include "support/markup.hpp"

namespace permulearn::detail {
namespace {

enum class Mark { none, best, tie };

Mark mark_of(const TableLine& line, std::size_t metric) {
  const auto& difference = line.result.difference_from_best[metric];
  if (!difference || line.baseline != nullptr) {
    return Mark::none;
  }
  return difference->best == line.result.learner
             ? Mark::best
             : (line.result.is_tie[metric] == true ? Mark::tie : Mark::none);
}

std::string label_of(const TableLine& line) {
  return line.baseline != nullptr ? '(' + line.baseline->title + ')' : line.result.learner;
}

/// "3.162e+400" as a product.
std::string latex_number(const std::string& text) {
  const std::size_t mark = text.find('e');
  return text.substr(0, mark) + " \\cdot 10^{" +
         text.substr(mark + (text[mark + 1] == '+' ? 2 : 1)) + '}';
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
  FinalTable(const std::vector<Result>& results, const std::string& only) {
    std::vector<std::string> known;
    for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
      if (std::ranges::any_of(results, [&](const Result& result) { return result.has(metric); })) {
        known.emplace_back(metrics[metric].name);
        if (only.empty() || only == known.back()) {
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
    for (const auto& entry : results.at(0).sweep) {
      names_.push_back(entry.first);
    }
    names_.emplace_back("learner");
    for (const TableLine& line : table_lines(results, results.size())) {
      const auto is_shown = [&](std::size_t metric) { return line.row().has(metric); };
      if (line.baseline == nullptr || std::ranges::any_of(metrics_, is_shown)) {
        lines_.push_back(line);
      }
      failed_runs_ += line.baseline == nullptr ? line.result.failed_runs : 0;
    }
  }

  std::string csv() const {
    std::string text = csv_prefix(names_) + "repetitions";
    for (const std::size_t metric : metrics_) {
      for (const char* suffix : {"", "_stderr", "_mark"}) {
        text.append(",").append(metrics[metric].name) += suffix;
      }
    }
    for (const TableLine& line : lines_) {
      text.append("\n").append(csv_prefix(line.result.sweep)).append(csv_cell(label_of(line))) +=
          ',';
      text += line.baseline == nullptr ? std::to_string(line.result.repetitions) : "";
      for (const std::size_t metric : metrics_) {
        text.append(",") += csv_estimate(line.row(), metric);
        text += std::array{",", ",best", ",tie"}[static_cast<std::size_t>(mark_of(line, metric))];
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
  /// "mean,stderr".
  static std::string csv_estimate(const Row& row, std::size_t metric) {
    if (const auto& far = row.out_of_range[metric]) {
      return (far->is_exact ? far->text : "") + ',';
    }
    const auto& estimate = row.estimates[metric];
    return estimate ? format_number(estimate->mean) + ',' +
                          (estimate->error ? format_number(*estimate->error) : "")
                    : ",";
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
    for (const std::size_t metric : metrics_) {
      cells.emplace_back(metrics[metric].title);
    }
    return line(markup, cells);
  }

  /// The mean keeps the digits that its error's first two reach, or four if it has none.
  static std::string number_cell(const Markup& markup, const Row& row, std::size_t metric) {
    if (const auto& far = row.out_of_range[metric]) {
      const std::string& text = far->text;
      const std::size_t start = text.rfind(' ') + 1;
      return text.substr(0, start) + markup.number[0] +
             (markup.escape == latex_text ? latex_number(text.substr(start)) : text.substr(start)) +
             markup.number[1];
    }
    const auto& estimate = row.estimates[metric];
    if (!estimate) {
      return {};
    }
    const double mean = estimate->is_zero ? 0 : estimate->mean;
    const double error = estimate->is_zero ? 0 : estimate->error.value_or(0);
    // A smaller error would ask for more digits than a reader wants.
    const bool has_error = error > 1e-6 * std::abs(mean);
    const auto magnitude = [](double value) {
      return value == 0 ? 0 : static_cast<int>(std::floor(std::log10(std::abs(value))));
    };
    const int decimals = std::max(0, has_error ? 1 - magnitude(error) : 3 - magnitude(mean));
    const auto fixed = [&](double value) {
      return fixed_point(value, decimals, markup.escape == latex_text);
    };
    return markup.number[0] + fixed(mean) + (has_error ? markup.plus_minus + fixed(error) : "") +
           markup.number[1];
  }

  static std::string marked(const Markup& markup, const std::string& text, Mark mark) {
    return mark == Mark::best ? markup.best[0] + text + markup.best[1]
                              : text + (mark == Mark::tie ? markup.tie : "");
  }

  std::string body(const Markup& markup) const {
    std::string text;
    for (const TableLine& each : lines_) {
      std::vector<std::string> cells;
      for (const auto& [key, value] : each.result.sweep) {
        cells.push_back(markup.escape(show_swept(value)));
      }
      cells.push_back(markup.escape(label_of(each)));
      for (const std::size_t metric : metrics_) {
        cells.push_back(
            marked(markup, number_cell(markup, each.row(), metric), mark_of(each, metric)));
      }
      text += line(markup, cells);
    }
    return text;
  }

  std::vector<std::string> names_;
  std::vector<std::size_t> metrics_;
  std::vector<TableLine> lines_;
  std::size_t failed_runs_ = 0;
};

}  // namespace

std::string final_table(const Summary& summary, const std::string& format,
                        const std::string& metric) {
  const FinalTable table(summary.results, metric);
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
