#include "replays/table_keys.hpp"

#include "replays/replay.hpp"

namespace permulearn::detail {
namespace {

std::vector<std::string> texts_of(const Value& list) {
  std::vector<std::string> texts;
  for (const Value& text : list.list()) {
    texts.push_back(text.text());
  }
  return texts;
}

}  // namespace

std::vector<Parameter> table_parameters(const std::vector<Parameter>& own, bool allows_absence) {
  std::vector<std::string> gaps{"refuse", "previous", "skip_row"};
  if (allows_absence) {
    gaps.emplace_back("absent");
  }
  Parameter long_form =
      Parameter::text("long", "the columns of a table with one value on each row").optional();
  long_form.text_keys = {"round", "item", "value"};
  std::vector<Parameter> parameters = replay_parameters("file");
  parameters.insert(parameters.end(), own.begin(), own.end());
  parameters.insert(
      parameters.end(),
      {Parameter::text("columns", "the items' columns; by default all with numbers")
           .list()
           .optional(),
       Parameter::text("labels",
                       "columns that label the rows; [] if the rows have no order in time")
           .list()
           .optional(),
       Parameter::number("range",
                         "[low, high] of the losses that learners see; by default the file's own")
           .list()
           .optional(),
       header_parameter(), long_form,
       Parameter::choice("missing", gaps, "what becomes of an empty cell, NA or NaN")
           .defaults_to("refuse"),
       Parameter::number("missing_values", "numbers that stand for a missing value, such as -999")
           .list()
           .optional()});
  return parameters;
}

TableOptions table_options(const Parameters& parameters) {
  TableOptions options;
  if (parameters.has("columns")) {
    options.columns = texts_of(parameters["columns"]);
    if (options.columns.empty()) {
      throw InputError("columns", "[] picks no items; name some columns, or leave the key out");
    }
  }
  if (parameters.has("labels")) {
    options.labels = texts_of(parameters["labels"]);
  }
  options.has_header = header_of(parameters);
  if (const Value& keys = parameters["long"]; !keys.is_null()) {
    options.long_form = {keys.find("round")->text(), keys.find("item")->text(),
                         keys.find("value")->text()};
  }
  const std::string& missing = parameters.text("missing");
  options.missing = missing == "refuse"     ? Missing::refuse
                    : missing == "previous" ? Missing::previous
                    : missing == "absent"   ? Missing::absent
                                            : Missing::skip_row;
  if (parameters.has("missing_values")) {
    options.missing_values = parameters.numbers("missing_values");
  }
  options.is_reversed = parameters.text("order") == "reverse";
  options.is_replayed_in_order = parameters.text("order") == "file" || options.is_reversed;
  return options;
}

LossRange given_range(const Parameters& parameters) {
  const std::vector<double> ends = parameters.numbers("range");
  if (ends.size() != 2 || ends[0] > ends[1]) {
    throw InputError("range",
                     parameters["range"].to_string() + " is not allowed; give [low, high]");
  }
  return {ends[0], ends[1]};
}

}  // namespace permulearn::detail
