// Which laws a config's components are tried on.
#include "laws/laws.hpp"

#include "config/config.hpp"
#include "config/plan.hpp"
#include "permulearn/environments/detail/convex_game.hpp"
#include "support/log.hpp"

namespace permulearn::detail {

Verdict try_law(const std::string& subject, const std::string& name,
                const std::function<void()>& law, const CheckHooks& hooks) {
  try {
    law();
    return {subject, name, Verdict::Kind::holds, {}};
  } catch (const DoesNotApply& exemption) {
    return {subject, name, Verdict::Kind::does_not_apply, exemption.reason};
  } catch (...) {
    if (hooks.is_interruption && hooks.is_interruption()) {
      throw;
    }
    return {subject, name, Verdict::Kind::fails, describe_exception()};
  }
}

std::vector<Verdict> check_learners(const Config& config, const CheckHooks& hooks) {
  const Plan plan = make_plan(config, {.must_rethrow = hooks.is_interruption});
  const SweepPoint& point = plan.points.front();
  std::vector<Verdict> verdicts;
  const auto add = [&](const std::vector<Verdict>& more) {
    verdicts.insert(verdicts.end(), more.begin(), more.end());
  };
  const auto clicks = std::dynamic_pointer_cast<const ClickModel>(point.environment);
  for (std::size_t i = 0; i < plan.labels.size(); ++i) {
    add(check_learner(plan.labels[i], point.learners[i], point.game, clicks, hooks));
  }
  const std::string name = type_of(plan.environment_specs.at(point.environment.get()));
  if (clicks) {
    add(check_click_model(name, *clicks, point.game, hooks));
  } else if (dynamic_cast<const ConvexGame*>(point.environment.get()) == nullptr) {
    add(check_environment(name, *point.environment, point.game, hooks));
  }
  return verdicts;
}

}  // namespace permulearn::detail
