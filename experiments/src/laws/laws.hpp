#pragma once

#include <stdexcept>

#include "permulearn/experiments/detail/experiment.hpp"
#include "support/log.hpp"

// A law is a function that returns if it holds, and else throws.
namespace permulearn::detail {

struct DoesNotApply {
  std::string reason;
};

struct BrokenLaw : std::runtime_error {
  using std::runtime_error::runtime_error;
};

[[noreturn]] inline void fail_law(const std::string& how) { throw BrokenLaw(how); }

/// A sound component fails a law by chance at most once in so many checks.
inline constexpr double odds_of_false_alarm = 1e6;

template <class Subject>
struct Law {
  const char* name;
  std::function<void(const Subject&)> test;
  /// Whether the laws after it mean nothing if it fails.
  bool is_basic = false;
};

template <class Subject>
std::vector<Verdict> try_laws(const Subject& subject, const std::vector<Law<Subject>>& laws,
                              const CheckHooks& hooks) {
  std::vector<Verdict> verdicts;
  for (const Law<Subject>& law : laws) {
    try {
      law.test(subject);
      verdicts.push_back({{}, law.name, Verdict::Kind::holds, {}});
    } catch (const DoesNotApply& exemption) {
      verdicts.push_back({{}, law.name, Verdict::Kind::does_not_apply, exemption.reason});
    } catch (...) {
      if (hooks.is_interruption && hooks.is_interruption()) {
        throw;
      }
      verdicts.push_back({{}, law.name, Verdict::Kind::fails, describe_exception()});
      if (law.is_basic) {
        break;
      }
    }
  }
  return verdicts;
}

}  // namespace permulearn::detail
