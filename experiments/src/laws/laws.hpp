#pragma once

#include <stdexcept>

#include "permulearn/core/click_model.hpp"
#include "permulearn/experiments/detail/experiment.hpp"

// A law is a function that returns if it holds, and else throws.
namespace permulearn::detail {

struct DoesNotApply {
  std::string reason;
};

struct BrokenLaw : std::runtime_error {
  using std::runtime_error::runtime_error;
};

[[noreturn]] inline void fail_law(const std::string& how) { throw BrokenLaw(how); }

Verdict try_law(const std::string& subject, const std::string& name,
                const std::function<void()>& law, const CheckHooks& hooks);

/// A click learner meets `clicks`, and any other meets scripted losses.
std::vector<Verdict> check_learner(const std::string& label, const Parameters& learner,
                                   const Game& game, std::shared_ptr<const ClickModel> clicks,
                                   const CheckHooks& hooks);

/// Tries the laws of a source of losses against random plays.
std::vector<Verdict> check_environment(const std::string& name, const Environment& environment,
                                       const Game& game, const CheckHooks& hooks);

/// Four items far apart, in the position-based model or else the cascade.
std::shared_ptr<const ClickModel> easy_click_model(std::size_t slots, bool has_examination);

/// Tries the laws of a click model on random lists.
std::vector<Verdict> check_click_model(const std::string& name, const ClickModel& model,
                                       const Game& game, const CheckHooks& hooks);

}  // namespace permulearn::detail
