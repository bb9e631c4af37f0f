#pragma once

#include "run/scheduler.hpp"

namespace permulearn::detail {

/// The ranks of an MPI job. Rank 0 owns the folder, and hands out runs to the others as they ask.
/// To them, the Cluster is the source of runs.
class Cluster final : public RunSource {
public:
  /// Whether an MPI launcher started this process as one of several.
  static bool is_launched();

  /// How many tasks a launcher or Slurm says that it started, connected or not.
  static int launched_tasks();

  /// Throws InputError if this build has no MPI.
  Cluster();
  ~Cluster() override;

  bool is_first() const { return rank_ == 0; }
  int size() const { return size_; }

  /// Every rank gets the first one's text.
  static std::string broadcast(std::string text);
  /// Ends every rank, since the others would wait for this one.
  static void abort(int status);

  /// On the first rank: answers the requests that wait. Returns whether any rank is still at work.
  bool serve(RunSource& queue);

  /// On the other ranks.
  std::vector<std::uint32_t> exchange(std::string_view finished, bool wants_more) override;
  static void sign_off();

private:
  int rank_ = 0;
  int size_ = 1;
  [[maybe_unused]] int signed_off_ = 0;
  std::mutex mutex_;
};

}  // namespace permulearn::detail
