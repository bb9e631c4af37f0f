// Replays ballots: an item's loss is its position, from 0, over n − 1.
#include <algorithm>

#include "built_in.hpp"
#include "permulearn/io/detail/ballots.hpp"
#include "replays/replay.hpp"

namespace permulearn::detail {
namespace {

class BallotReplay final : public Replay {
public:
  template <class Read>
  BallotReplay(const Parameters& parameters, Read read) : Replay(parameters) {
    TextFile file = read_text_file(parameters.text("path"));
    Election election = read(file);
    names_ = std::move(election.names);
    ballots_ = std::move(election.ballots);
    notes_ = std::move(file.notes);
    if (parameters.text("order") == "reverse") {
      std::reverse(ballots_.begin(), ballots_.end());
    }

    range_ = {1, 0};
    const auto widen = [&](double loss) {
      range_ = {std::min(range_.low, loss), std::max(range_.high, loss)};
    };
    mean_losses_.resize(items());
    double if_never_listed = 0;
    for (const Ballot& ballot : ballots_) {
      count_record(ballot.count);
      const auto count = static_cast<double>(ballot.count);
      const double unlisted = unlisted_loss(ballot);
      if_never_listed += count * unlisted;
      for (const Ballot::Place& place : ballot.listed) {
        mean_losses_[place.item] += count * (loss_at(place.position) - unlisted);
        widen(loss_at(place.position));
      }
      if (ballot.listed.size() < items()) {
        widen(unlisted);
      }
    }
    for (double& mean : mean_losses_) {
      mean = (mean + if_never_listed) / static_cast<double>(*recorded_rounds());
    }
  }

  void write_record(std::size_t record, Vector losses) const override {
    std::fill(losses.begin(), losses.end(), unlisted_loss(ballots_[record]));
    for (const Ballot::Place& place : ballots_[record].listed) {
      losses[place.item] = loss_at(place.position);
    }
  }

private:
  double loss_at(double position) const {
    return position / static_cast<double>(std::max<std::size_t>(items() - 1, 1));
  }
  /// The unlisted items are one last tie.
  double unlisted_loss(const Ballot& ballot) const {
    return loss_at(static_cast<double>(ballot.listed.size() + items() - 1) / 2);
  }

  std::vector<Ballot> ballots_;
};

}  // namespace

std::shared_ptr<const Environment> make_preflib(const Parameters& parameters, bool takes_cut_file) {
  return std::make_shared<BallotReplay>(
      parameters, [&](TextFile& file) { return read_preflib(file, takes_cut_file); });
}

EnvironmentComponent preflib_component() {
  return {"preflib", "replays the rankings of a PrefLib file: soc, soi, toc, toi or cat",
          replay_parameters("shuffle"),
          [](const Parameters& given) { return make_preflib(given, false); }};
}

EnvironmentComponent ballots_component() {
  std::vector<Parameter> parameters = replay_parameters("shuffle");
  parameters.push_back(header_parameter());
  return {"ballots", "replays a table whose rows list names, from the first choice down",
          parameters, [](const Parameters& given) {
            return std::make_shared<BallotReplay>(
                given, [&](TextFile& file) { return read_ballot_table(file, header_of(given)); });
          }};
}

}  // namespace permulearn::detail
