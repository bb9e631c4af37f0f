#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

#include "permulearn/core/detail/projection_cost.hpp"

namespace permulearn::detail {

/// Times some calls of a series, and lets each time stand for the calls up to the next timed one.
/// At first it times every call, and then fewer and fewer, as the checkpoints grow further apart.
/// The stride is odd, so that a learner that projects twice a round has both kinds of call timed.
class SampledClock {
public:
  /// At least one call in `longest_stride` + 1 is timed.
  explicit SampledClock(std::uint64_t longest_stride) : longest_stride_(longest_stride) {}

  /// Whether the next call goes untimed. If so it is counted, and must be made without `run`.
  bool skips() {
    const bool is_skipped = calls_ < next_timed_;
    calls_ += is_skipped ? 1 : 0;
    return is_skipped;
  }

  template <class Call>
  void run(Timings& timings, const Call& call) {
    if (skips()) {
      call();
      return;
    }
    read(timings);
    const auto start = std::chrono::steady_clock::now();
    call();
    last_ns_ = std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
    next_timed_ = calls_ + (std::min(calls_ / 8, longest_stride_) | 1U);
    ++calls_;
    ++timed_;
  }

  /// For calls that were timed together. They count as one that was timed.
  void add(Timings& timings, std::uint64_t ns_each, std::uint64_t calls) {
    timings.add(ns_each, calls);
    ++timed_;
  }

  /// Brings `timings` up to date, with one entry for every call.
  void read(Timings& timings) {
    if (calls_ > added_) {
      timings.add(static_cast<std::uint64_t>(last_ns_), calls_ - added_);
      added_ = calls_;
    }
  }

  /// After `read`: begins again with every call, so that a short stretch is timed well.
  void restart() { calls_ = added_ = next_timed_ = 0; }
  void time_every_call() {
    longest_stride_ = 1;
    next_timed_ = calls_;
  }
  std::uint64_t timed() const { return timed_; }

private:
  std::uint64_t longest_stride_;
  std::uint64_t calls_ = 0;
  std::uint64_t added_ = 0;
  std::uint64_t next_timed_ = 0;
  std::uint64_t timed_ = 0;
  std::int64_t last_ns_ = 0;
};

}  // namespace permulearn::detail
