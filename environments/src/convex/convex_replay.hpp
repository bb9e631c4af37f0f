#pragma once

#include <map>
#include <mutex>

#include "permulearn/core/detail/advice.hpp"
#include "permulearn/environments/detail/convex_game.hpp"
#include "replays/replay.hpp"

namespace permulearn::detail {

/// Plays the rows of a table in the convex game.
class ConvexReplay final : public Replay, public ConvexGame, public Advising {
public:
  /// `table` comes without its lows and highs. Throws InputError if its loss is not finite or not
  /// convex on some row.
  ConvexReplay(const Parameters& parameters, TextFile& file, std::vector<std::string> names,
               ConvexTable table);

  const ConvexTable& table() const override { return table_; }
  std::shared_ptr<const Hindsight> hindsight(const Game& game,
                                             const std::vector<std::int64_t>& checkpoints,
                                             Random random) const override;
  std::vector<std::string> advice(const Game& game) const override;
  /// Throws std::logic_error.
  void write_record(std::size_t record, Vector losses) const override;

private:
  struct Shared {
    std::mutex mutex;
    std::shared_ptr<const Hindsight> found;
  };
  /// The weights, the rounds, and the first bits of a random order.
  using Key = std::tuple<std::vector<double>, std::int64_t, std::uint64_t>;

  void bound_gradients(const Parameters& parameters, const TextFile& file);

  ConvexTable table_;
  mutable std::mutex mutex_;
  mutable std::map<Key, std::shared_ptr<Shared>> shared_;
};

}  // namespace permulearn::detail
