#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "config/plan.hpp"
#include "store/journal.hpp"

namespace permulearn::detail {

/// Where a worker gets its runs, and leaves their records. Safe on any thread.
class RunSource {
public:
  virtual ~RunSource() = default;

  /// Stores the encoded record, unless it is empty, and hands out the next run if there is one.
  virtual std::optional<std::size_t> exchange(std::string_view finished) = 0;

  /// Rounds of runs under way, for the progress bar.
  std::atomic<std::int64_t> unfinished_rounds = 0;
};

/// Hands out the runs that a journal lacks, that failed or whose trace is lost, and stores them
/// there.
class RunQueue final : public RunSource {
public:
  RunQueue(const Plan& plan, Journal& journal, Shard shard, const std::filesystem::path& folder);

  std::size_t size() const { return pending_.size(); }
  std::optional<std::size_t> exchange(std::string_view finished) override;
  /// A bar, and the time left.
  std::string progress();

private:
  const Plan& plan_;
  Journal& journal_;
  std::vector<std::uint32_t> pending_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double total_rounds_ = 0;
  std::mutex mutex_;
  std::size_t handed_out_ = 0;
  std::size_t finished_ = 0;
  std::size_t failures_ = 0;
  double finished_rounds_ = 0;
};

/// Runs all that `source` hands out on `threads` threads, or as many as can be had. Meanwhile the
/// calling thread calls `tick`, which returns how long it may sleep; what that throws ends the
/// runs.
void work_through(const Plan& plan, RunSource& source, const std::filesystem::path& folder,
                  unsigned threads, bool rethrows_failure,
                  const std::function<std::chrono::microseconds()>& tick);

}  // namespace permulearn::detail
