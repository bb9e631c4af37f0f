#pragma once

#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {

/// `order`, with the given default, and `path`.
std::vector<Parameter> replay_parameters(const char* default_order);

/// `header`, and its value unless that is "auto".
Parameter header_parameter();
std::optional<bool> header_of(const Parameters& parameters);

/// Plays a file's records: in their order, shuffled, or drawn with replacement. Under "reverse", a
/// derived class lists them from the end. A record may stand
/// for many equal rounds, which are never expanded.
class Replay : public Environment {
public:
  std::size_t items() const final { return names_.size(); }
  LossRange range() const final { return range_; }
  std::unique_ptr<Episode> start(const Game& game, Random& random) const final;
  bool ignores_plays() const final { return true; }
  std::optional<std::int64_t> recorded_rounds() const final { return rounds_before_.back(); }
  std::vector<std::string> item_names() const final { return names_; }
  std::vector<Note> notes() const final { return notes_; }

  virtual void write_record(std::size_t record, Vector losses) const = 0;

protected:
  explicit Replay(const Parameters& parameters) : order_(parameters.text("order")) {}

  bool has_random_order() const { return order_ == "shuffle" || order_ == "resample"; }
  /// Appends a record that stands for `count` rounds.
  void count_record(std::int64_t count) { rounds_before_.push_back(rounds_before_.back() + count); }

  std::vector<std::string> names_;
  LossRange range_;
  std::vector<double> mean_losses_;
  Notes notes_;

private:
  std::string order_;
  std::vector<std::int64_t> rounds_before_{0};
};

}  // namespace permulearn::detail
