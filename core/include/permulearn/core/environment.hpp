#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/game.hpp"
#include "permulearn/core/random.hpp"

namespace permulearn {

/// An environment in one run. Each round calls `next` before it calls `react`, so losses can
/// depend on past plays but never on the present one.
class PERMULEARN_EXPORT Episode {
public:
  virtual ~Episode() = default;

  /// Writes the next round's losses. All randomness must come from `random`.
  virtual void next(Random& random, Vector losses) = 0;

  /// The mean of the losses just written; empty in every round if it is not known.
  virtual ConstVector means() const { return {}; }

  /// Whether the round just written is the first of a new segment. See `has_segments`.
  virtual bool starts_segment() const { return false; }

  /// Shows the vertex that the learner played in the round just written.
  virtual void react(ConstVector /*vertex*/) { ignores_plays_ = true; }

  /// Asked after the last round: whether the losses may have depended on the plays. By default, any
  /// episode that overrides `react` is taken to use them, unless it passes the call on to this
  /// class.
  virtual bool depends_on_plays() const { return !ignores_plays_; }

private:
  bool ignores_plays_ = false;
};

/// A source of losses. It is made once and shared by all runs, on any thread, so it holds what
/// does not change, such as a file's contents.
class PERMULEARN_EXPORT Environment {
public:
  /// Something that the user should hear about the input, such as a column that was left out.
  struct Note {
    std::string text;
    bool is_warning = false;
  };

  virtual ~Environment() = default;

  virtual std::size_t items() const = 0;
  virtual LossRange range() const { return {}; }

  /// Begins a run. Throws InputError if the environment does not fit the game.
  virtual std::unique_ptr<Episode> start(const Game& game, Random& random) const = 0;

  /// A promise that no loss depends on a play. A repetition's runs then share one episode, which
  /// writes its losses ahead of the plays, and whose `react` is never called.
  virtual bool ignores_plays() const { return false; }

  /// For a replay, the rounds in its file: the default length of a run.
  virtual std::optional<std::int64_t> recorded_rounds() const { return std::nullopt; }
  /// Whether regret against each segment's best ranking is reported too.
  virtual bool has_segments() const { return false; }
  /// Empty if the items have numbers only.
  virtual std::vector<std::string> item_names() const { return {}; }
  virtual std::vector<Note> notes() const { return {}; }
};

using EnvironmentRegistry = Registry<std::shared_ptr<const Environment>>;

}  // namespace permulearn
