#include "replays/replay.hpp"

#include <algorithm>
#include <bit>

#include "permulearn/environments/detail/fixed_means.hpp"
#include "permulearn/environments/detail/record_episode.hpp"

namespace permulearn::detail {
namespace {

using RoundsBefore = std::span<const std::int64_t>;

class Replaying : public RecordEpisode {
public:
  explicit Replaying(const Replay& replay) : replay_(replay) {}
  void next(Random& random, Vector losses) final {
    replay_.write_record(next_record(random), losses);
  }

private:
  const Replay& replay_;
};

class InFileOrder final : public Replaying {
public:
  InFileOrder(const Replay& replay, RoundsBefore before) : Replaying(replay), before_(before) {}

  std::size_t next_record(Random& /*random*/) override {
    while (before_[record_ + 1] <= round_) {
      ++record_;
    }
    ++round_;
    return record_;
  }

private:
  RoundsBefore before_;
  std::size_t record_ = 0;
  std::int64_t round_ = 0;
};

class Resampled final : public Replaying, public FixedMeans {
public:
  Resampled(const Replay& replay, RoundsBefore before, ConstVector means)
      : Replaying(replay), before_(before), means_(means) {}

  std::size_t next_record(Random& random) override {
    const auto round = static_cast<std::int64_t>(random.below(before_.back()));
    const auto after = std::upper_bound(before_.begin(), before_.end(), round);
    return static_cast<std::size_t>(after - before_.begin()) - 1;
  }
  ConstVector means() const override { return means_; }

private:
  RoundsBefore before_;
  ConstVector means_;
};

/// Draws without replacement, from a Fenwick tree of the counts that are left.
class Shuffled final : public Replaying {
public:
  Shuffled(const Replay& replay, RoundsBefore before)
      : Replaying(replay), left_(before.back()), tree_(before.size()) {
    for (std::size_t node = 1; node < tree_.size(); ++node) {
      tree_[node] = before[node] - before[node & (node - 1)];
    }
  }

  std::size_t next_record(Random& random) override {
    auto round = static_cast<std::int64_t>(random.below(left_--));
    std::size_t record = 0;
    for (std::size_t step = std::bit_floor(tree_.size()); step > 0; step /= 2) {
      if (record + step >= tree_.size()) {
        continue;
      }
      if (std::int64_t& count = tree_[record + step]; count <= round) {
        round -= count;
        record += step;
      } else {
        --count;
      }
    }
    return record;
  }

private:
  std::int64_t left_;
  std::vector<std::int64_t> tree_;
};

}  // namespace

std::vector<Parameter> replay_parameters(const char* default_order) {
  return {Parameter::path("path", "the file to replay"),
          Parameter::choice(
              "order", {"file", "reverse", "shuffle", "resample"},
              "as stored, from the end, shuffled for each repetition, or drawn with replacement")
              .defaults_to(default_order)};
}

Parameter header_parameter() {
  return Parameter::flag("header", "whether the first row names the columns").or_auto();
}

std::optional<bool> header_of(const Parameters& parameters) {
  return parameters["header"].is_flag() ? std::optional(parameters.flag("header")) : std::nullopt;
}

std::unique_ptr<Episode> Replay::start(const Game& game, Random& /*random*/) const {
  if (order_ == "resample") {
    return std::make_unique<Resampled>(*this, rounds_before_, mean_losses_);
  }
  if (game.rounds > rounds_before_.back()) {
    throw InputError("the file holds " + std::to_string(rounds_before_.back()) +
                     " rounds, but \"rounds\" is " + std::to_string(game.rounds) +
                     R"(; ask for fewer, leave "rounds" out, or set "order": "resample")");
  }
  if (order_ == "shuffle") {
    return std::make_unique<Shuffled>(*this, rounds_before_);
  }
  return std::make_unique<InFileOrder>(*this, rounds_before_);
}

}  // namespace permulearn::detail
