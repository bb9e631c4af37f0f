// Replays ballots: an item's loss is its position, from 0, over n − 1.
#include <algorithm>

#include "built_in.hpp"
#include "permulearn/io/detail/ballots.hpp"
#include "replays/replay.hpp"

namespace permulearn::detail {
namespace {

class PreflibReplay final : public Replay {
public:
  explicit PreflibReplay(const Parameters& parameters) : Replay(parameters) {
    TextFile file = read_text_file(parameters.text("path"));
    Election election = read_ballots(file);
    names_ = std::move(election.names);
    ballots_ = std::move(election.ballots);
    notes_ = std::move(file.notes);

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

EnvironmentComponent preflib_component() {
  return {"preflib", "replays the rankings of a PrefLib file: soc, soi, toc or toi",
          replay_parameters("shuffle"), make_environment<PreflibReplay>};
}

}  // namespace permulearn::detail
