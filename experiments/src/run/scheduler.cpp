#include "run/scheduler.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <thread>

#include "run/simulation.hpp"
#include "store/trace.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

/// Ends a run that is no longer wanted.
struct Cancelled {};

std::string clock_time(double seconds) {
  const auto whole = std::lround(std::min(seconds, 1e9));
  const auto two_digits = [](std::int64_t value) {
    return std::to_string(100 + value % 60).substr(1);
  };
  return (whole >= 3600 ? std::to_string(whole / 3600) + ':' : "") + two_digits(whole / 60) + ':' +
         two_digits(whole);
}

/// A thread's stack and its share of the heap reserve up to some 72 MiB of address space.
unsigned most_threads_in_address_space() {
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  return static_cast<unsigned>(std::clamp<rlim_t>(limit.rlim_cur >> 27U, 1, 1U << 20U));
}

/// Whether a stored run was made by code that has been edited since.
bool is_outdated(const Plan& plan, const Journal& journal, std::size_t run) {
  const std::string code = plan.code_of(run);
  if (code.empty() || !journal.has(run)) {
    return false;
  }
  const std::string stored = decode_head(journal.read(run)).code;
  return !stored.empty() && stored != code && stored != plan.older_code_of(run);
}

class Workers {
public:
  Workers(const Plan& plan, RunSource& source, std::filesystem::path folder, bool rethrows_failure)
      : plan_(plan),
        source_(source),
        folder_(std::move(folder)),
        traces_(gathers_trace(plan, folder_)),
        rethrows_failure_(rethrows_failure) {}

  void work() {
    try {
      for (auto run = source_.exchange({}); run;) {
        RunRecord record = play(*run);
        record.run = *run;
        record.code = plan_.code_of(*run);
        run = source_.exchange(encode(record));
      }
    } catch (const Cancelled&) {
      return;
    } catch (...) {
      cancel(std::current_exception());
    }
  }

  /// Stops every worker. The first cause is kept.
  void cancel(const std::exception_ptr& cause) {
    if (!is_cancelled_.exchange(true)) {
      cause_ = cause;
    }
  }

  void rethrow_cause() const {
    if (cause_) {
      std::rethrow_exception(cause_);
    }
  }

private:
  RunRecord play(std::size_t run) {
    const RunPlace place = plan_.place_of(run);
    const SweepPoint& point = place.point;
    std::int64_t played = 0;
    SimulationHooks hooks;
    hooks.keeps_details = place.repetition == 0;
    // They take more room than all else of a run, so a large sweep does without.
    hooks.keeps_weights = place.repetition < 10 && plan_.points.size() * plan_.labels.size() <= 200;
    hooks.on_progress = [&](std::int64_t rounds) {
      if (is_cancelled_) {
        throw Cancelled();
      }
      // Shared counts are touched seldom, or short runs would fight over them.
      if (rounds >= 256 || point.game.polytope.items() >= 256) {
        played += rounds;
        source_.unfinished_rounds += rounds;
      }
    };
    std::int64_t failed_round = 0;
    hooks.on_failure = [&](std::int64_t round) { failed_round = round; };
    std::optional<TracePart> trace;
    if (traces_) {
      trace.emplace(plan_, run, folder_);
      const auto write = [&](const auto&... what) {
        try {
          trace->write(what...);
        } catch (...) {
          cancel(std::current_exception());  // A full disk is not the learner's failure.
          throw Cancelled();
        }
      };
      hooks.on_round = write;
      hooks.on_costs = write;
    }

    RunRecord record;
    try {
      const auto learner = point.kind->make_learner(point.learners[place.learner], point.game);
      record = simulate(point.game, *point.kind, *learner, point.seed, place.repetition, hooks);
    } catch (const Cancelled&) {
      throw;
    } catch (...) {
      record.failure = describe_failure(failed_round);
      if (rethrows_failure_) {
        const std::string failed = "the run of " + plan_.describe(run) + " failed";
        throw ComponentFailure(
            failed + ": " + record.failure,
            failed + (failed_round > 0 ? " in round " + std::to_string(failed_round) : ""));
      }
    }
    if (trace && record.failure.empty()) {
      trace->commit();
    }
    source_.unfinished_rounds -= played;
    return record;
  }

  const Plan& plan_;
  RunSource& source_;
  std::filesystem::path folder_;
  bool traces_;
  bool rethrows_failure_;
  std::atomic<bool> is_cancelled_ = false;
  std::exception_ptr cause_;
};

}  // namespace

RunQueue::RunQueue(const Plan& plan, Journal& journal, Shard shard,
                   const std::filesystem::path& folder)
    : plan_(plan), journal_(journal) {
  for (std::size_t run = shard.index; run < plan.runs; run += shard.count) {
    if (is_outdated(plan, journal, run)) {
      log_warning("the code behind " + plan.describe(run) +
                  " has changed; the runs of its old code are done again");
      if (plan.traces) {
        std::filesystem::create_directory(
            trace_parts_folder(folder));  // trace.csv is outdated too.
      }
      break;
    }
  }
  const bool traces = gathers_trace(plan, folder);
  for (std::size_t run = shard.index; run < plan.runs; run += shard.count) {
    const bool is_stored = journal.has(run) && !journal.has_failed(run) &&
                           (!traces || std::filesystem::exists(trace_part_path(folder, run)));
    if (!is_stored || is_outdated(plan, journal, run)) {
      pending_.push_back(static_cast<std::uint32_t>(run));
      total_rounds_ += static_cast<double>(plan.place_of(run).point.game.rounds);
    }
  }
  // The largest runs go first, so that no worker is left with one at the end, and the time left
  // errs on the long side.
  const auto size_of = [&](std::uint32_t run) {
    const Game& game = plan.place_of(run).point.game;
    return static_cast<double>(game.rounds) * static_cast<double>(game.polytope.items());
  };
  std::stable_sort(pending_.begin(), pending_.end(),
                   [&](auto a, auto b) { return size_of(a) > size_of(b); });
}

std::optional<std::size_t> RunQueue::exchange(std::string_view finished) {
  constexpr std::size_t most_logged = 10;
  const std::lock_guard lock(mutex_);
  if (!finished.empty()) {
    journal_.append(finished);
    const RecordHead head = decode_head(finished);
    ++finished_;
    finished_rounds_ += static_cast<double>(plan_.place_of(head.run).point.game.rounds);
    if (!head.failure.empty() && failures_++ < most_logged) {
      log_error(plan_.describe(head.run) + " failed: " + head.failure);
    }
  }
  return handed_out_ < pending_.size() ? std::optional<std::size_t>(pending_[handed_out_++])
                                       : std::nullopt;
}

std::string RunQueue::progress() {
  constexpr std::size_t width = 30;
  const std::lock_guard lock(mutex_);
  const double done = finished_rounds_ + static_cast<double>(unfinished_rounds);
  const double share = std::clamp(done / std::max(1.0, total_rounds_), 0.0, 1.0);
  const double elapsed =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  const auto filled = static_cast<std::size_t>(share * width);
  return '[' + std::string(filled, '#') + std::string(width - filled, '.') + "] " +
         std::to_string(static_cast<int>(100 * share)) + "%  " + std::to_string(finished_) + '/' +
         std::to_string(pending_.size()) + " runs  " +
         (share > 0 ? clock_time(elapsed * (1 - share) / share) : "--:--") + " left";
}

void work_through(const Plan& plan, RunSource& source, const std::filesystem::path& folder,
                  unsigned threads, bool rethrows_failure,
                  const std::function<std::chrono::microseconds()>& tick) {
  Workers workers(plan, source, folder, rethrows_failure);
  std::mutex mutex;
  std::condition_variable has_ended;
  std::size_t ended = 0;
  // Threads of our own, and no pool: each is joined before the process can end, and one that cannot
  // be started is an exception here, not in a pool's thread where nothing can catch it.
  std::vector<std::thread> started;
  try {
    while (started.size() < std::min(threads, most_threads_in_address_space())) {
      started.emplace_back([&] {
        workers.work();
        const std::lock_guard lock(mutex);
        ++ended;
        has_ended.notify_one();
      });
    }
  } catch (const std::exception&) {
    if (started.empty()) {
      throw;
    }
  }
  try {
    if (started.size() < threads) {
      log_warning("the system's limits allow only " + std::to_string(started.size()) + " of the " +
                  std::to_string(threads) + " threads; going on with those");
    }
    for (bool is_done = false; !is_done;) {
      const std::chrono::microseconds pause = tick();
      std::unique_lock lock(mutex);
      is_done = has_ended.wait_for(lock, pause, [&] { return ended == started.size(); });
    }
  } catch (...) {
    workers.cancel(std::current_exception());
  }
  for (std::thread& thread : started) {  // Apple's standard library has no std::jthread.
    thread.join();
  }
  show_status({});
  workers.rethrow_cause();
}

}  // namespace permulearn::detail
