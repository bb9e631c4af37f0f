// Replays a table: a row is a round, a column an item.
#include <algorithm>
#include <cmath>

#include "built_in.hpp"
#include "permulearn/core/detail/text.hpp"
#include "replays/replay.hpp"
#include "replays/table_keys.hpp"

namespace permulearn::detail {
namespace {

class CsvReplay final : public Replay {
public:
  CsvReplay(const Parameters& parameters, const ReadTable& read) : Replay(parameters) {
    TableOptions options = table_options(parameters);
    if (parameters.has("target")) {
      options.target = parameters.text("target");
      if (parameters.text("values") == "gains") {
        throw InputError(
            "values",
            R"("gains" does not go with "target", whose losses are absolute errors; leave one out)");
      }
    }
    TextFile file = read_text_file(parameters.text("path"));
    Table table = read(file, options);
    const std::size_t width = table.names.size();
    const std::size_t n = width - (options.target ? 1 : 0);
    const auto rounds = static_cast<double>(table.lines.size());
    const bool holds_gains = parameters.text("values") == "gains";
    names_ = std::move(table.names);
    names_.resize(n);
    losses_ = std::move(table.values);
    mean_losses_.resize(n);
    for (std::size_t row = 0; row < table.lines.size(); ++row) {
      const double target = losses_[row * width + width - 1];
      for (std::size_t item = 0; item < n; ++item) {
        const double value = losses_[row * width + item];
        const double loss = options.target ? std::abs(value - target)
                            : holds_gains  ? 0 - value
                                           : value;
        losses_[row * n + item] = loss;
        mean_losses_[item] += loss / rounds;
      }
      count_record(1);
    }
    losses_.resize(table.lines.size() * n);
    set_range(parameters, file, table.lines);
    if (options.target) {
      file.note(
          R"(each round picks among the forecasts; to mix them, use the environment "forecasts")");
    }
    notes_ = std::move(file.notes);
  }

  void write_record(std::size_t record, Vector losses) const override {
    std::copy_n(&losses_[record * losses.size()], losses.size(), losses.begin());
  }

private:
  void set_range(const Parameters& parameters, const TextFile& file,
                 const std::vector<std::size_t>& lines) {
    const auto [least, greatest] = std::minmax_element(losses_.begin(), losses_.end());
    range_ = {*least, *greatest};
    if (!parameters.has("range")) {
      return;
    }
    const LossRange ends = given_range(parameters);
    const auto outside = std::find_if(losses_.begin(), losses_.end(), [&](double loss) {
      return loss < ends.low || loss > ends.high;
    });
    if (outside != losses_.end()) {
      const auto place = static_cast<std::size_t>(outside - losses_.begin());
      file.refuse(lines[place / items()],
                  "the loss of " + quote(names_[place % items()]) + " in round " +
                      std::to_string(place / items() + 1) + " is " + format_number(*outside) +
                      ", outside \"range\": " + parameters["range"].to_string() +
                      "; widen that to [" + format_number(*least) + ", " +
                      format_number(*greatest) + "], or leave it out");
    }
    range_ = ends;
  }

  std::vector<double> losses_;
};

}  // namespace

std::shared_ptr<const Environment> make_csv(const Parameters& parameters, const ReadTable& read) {
  return std::make_shared<CsvReplay>(parameters, read);
}

EnvironmentComponent csv_component() {
  const std::vector<Parameter> parameters = table_parameters(
      {Parameter::choice("values", {"losses", "gains"}, "a gain g is the loss -g")
           .defaults_to("losses"),
       Parameter::text("target", "a column that the others forecast; losses are absolute errors")
           .optional()});
  return {"csv", "replays a table: a row is a round, a column an item", parameters,
          [](const Parameters& given) { return make_csv(given, read_table); }};
}

}  // namespace permulearn::detail
