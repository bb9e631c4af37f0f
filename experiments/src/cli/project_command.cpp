#include "cli/project_command.hpp"

#include <chrono>
#include <fstream>
#include <iostream>

#include "config/config.hpp"
#include "permulearn/core/detail/resources.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/io/detail/table.hpp"
#include "permulearn/projections/projector.hpp"
#include "support/json.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

constexpr int stats_format = 1;

/// Calls use(Spec) with an option's value, and names the option in any error.
template <class Use>
auto with_option(const std::string& option, const std::string& text, Use use) {
  const Spec given = parse_spec(option, text);
  try {
    return use(given);
  } catch (const InputError& error) {
    throw InputError(option + ": " + error.what());
  }
}

void print_rows(const std::vector<double>& values, std::size_t items) {
  std::string text;
  for (std::size_t i = 0; i < values.size(); ++i) {
    append_number(text, values[i]);
    text += (i + 1) % items == 0 ? '\n' : ',';
    if (text.size() > 1 << 16 || i + 1 == values.size()) {
      std::cout << text;
      text.clear();
    }
  }
}

}  // namespace

void project_file(const ProjectOptions& options) {
  const Parameters backend = with_option(
      "--backend", options.backend, [](const Spec& given) { return backends().resolve(given); });
  for (const std::string& input :
       {'@' + options.file, options.polytope, options.divergence, options.backend}) {
    if (std::error_code is_new;
        input.starts_with('@') &&
        std::filesystem::equivalent(options.stats, input.substr(1), is_new)) {
      throw InputError("--stats " + options.stats + " is an input file; choose another name");
    }
  }
  TextFile file = read_text_file(options.file);
  TableOptions reading;
  reading.holds_points = true;
  Table table = read_table(file, reading);
  log_notes(file.notes);
  const std::size_t items = table.names.size();
  require_memory(200.0 * static_cast<double>(items),
                 "projecting " + std::to_string(items) + " items", "use fewer");
  const Polytope polytope = with_option("--polytope", options.polytope, [&](const Spec& given) {
    return polytopes().make(given, items);
  });
  const auto divergence = with_option("--divergence", options.divergence, [&](const Spec& given) {
    return divergences().make(given, polytope);
  });
  Projector projector(polytope, divergence, backend.to_spec());

  const auto start = std::chrono::steady_clock::now();
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    const Vector point = Vector(table.values).subspan(row * items, items);
    try {
      projector.project(point, point, options.is_dual ? Space::dual : Space::primal);
    } catch (const InputError& error) {
      file.refuse(table.lines[row], error.what());
    } catch (const ConvergenceError& error) {
      throw ConvergenceError(file.name + ", line " + std::to_string(table.lines[row]) + ": " +
                             error.what());
    }
  }
  const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;

  if (!options.stats.empty()) {
    const Value stats =
        Value::Object{{"format", stats_format},
                      {"rows", table.lines.size()},
                      {"items", items},
                      {"backend", backend.type()},
                      {"method", projector.method()},
                      {"warm_start", projector.warm_starts()},
                      {"projection_ns", took.count() / static_cast<double>(table.lines.size())}};
    if (!(std::ofstream(options.stats) << to_json(stats, true) << std::flush)) {
      throw InputError("--stats " + options.stats + " cannot be written; check its folder");
    }
  }
  print_rows(table.values, items);
}

}  // namespace permulearn::detail
