// Combining forecasts: each item forecasts the target, and weights x cost loss(⟨x, forecasts⟩,
// target).
#include <cmath>

#include "built_in.hpp"
#include "convex/built_in_loss.hpp"
#include "convex/column_doubts.hpp"
#include "convex/convex_replay.hpp"
#include "permulearn/core/detail/text.hpp"
#include "replays/table_keys.hpp"

namespace permulearn::detail {
namespace {

Parameters loss_of(const Parameters& parameters) {
  const Parameters loss = convex_losses().resolve(parameters["loss"]);
  Spec named = loss.to_spec();
  if (parameters.has("quantile")) {
    const auto& declared = convex_losses().entry(loss.type()).parameters;
    if (std::ranges::count(declared, "quantile", &Parameter::name) == 0) {
      throw InputError("quantile", parameters["quantile"].to_string() +
                                       " has no meaning for the loss " + quote(loss.type()) +
                                       R"(; set "loss": "pinball", or leave it out)");
    }
    named.set("quantile", parameters["quantile"]);
  }
  return convex_losses().resolve(named);
}

std::shared_ptr<const Environment> make_forecasts(const Parameters& parameters) {
  ConvexTable table;
  const Parameters loss = loss_of(parameters);
  table.loss = convex_losses().make(loss);
  table.is_of_error = dynamic_cast<const LossOfError*>(table.loss.get()) != nullptr;
  table.outcome = table.is_of_error && loss.type() == "square" ? ConvexTable::Outcome::rmse
                                                               : ConvexTable::Outcome::mean_loss;
  TableOptions options = table_options(parameters);
  options.target = parameters.text("target");
  options.has_open_end = true;
  options.allows_absence = true;
  TextFile file = read_text_file(parameters.text("path"));
  Table read = read_table(file, options);

  if (options.columns.empty()) {
    warn_of_columns_that_are_no_forecasts(file, read);
  }
  read.names.pop_back();
  const std::size_t n = table.items = read.names.size();
  for (std::size_t row = 0; row < read.lines.size(); ++row) {
    if (const double target = read.values[row * (n + 1) + n]; !std::isnan(target)) {
      table.targets.push_back(target);
    }
    for (std::size_t item = 0; item < n; ++item) {
      read.values[row * n + item] = read.values[row * (n + 1) + item];
    }
  }
  read.values.resize(read.lines.size() * n);
  if (const std::size_t open = read.lines.size() - table.targets.size(); open > 0) {
    file.note(std::to_string(open) +
              " last row(s) have no target; they are forecast, and not scored");
  }
  table.values = std::move(read.values);
  table.lines = std::move(read.lines);
  table.dates = std::move(read.dates);
  return std::make_shared<ConvexReplay>(parameters, file, std::move(read.names), std::move(table));
}

}  // namespace

EnvironmentComponent forecasts_component() {
  return {"forecasts", "mixes a table's forecasts of its target column; a convex loss",
          table_parameters(
              {Parameter::text("target", "the column that the others forecast"),
               Parameter::component("loss", convex_losses(), "what a forecast costs")
                   .defaults_to("square"),
               Parameter::number("quantile", "for the pinball loss").above(0).below(1).optional()},
              true),
          make_forecasts};
}

}  // namespace permulearn::detail
