// Python classes as environments, and as the losses of forecasts.
#include "permulearn/environments/environments.hpp"
#include "components.hpp"
#include "permulearn/core/click_model.hpp"
#include "permulearn/environments/convex_loss.hpp"
#include "permulearn/learners/detail/single_precision.hpp"

namespace permulearn::python {
namespace {

class PythonEpisode final : public Episode {
public:
  PythonEpisode(const nb::object& adapter, LossRange range)
      : adapter_(share(adapter)), range_(range), reacts_(nb::cast<bool>(adapter.attr("reacts"))) {}

  void next(Random& /*random*/, Vector losses) override {
    const Gil gil;
    static const nb::handle name = PyUnicode_InternFromString("next");  // Needed every round.
    const nb::object round = adapter_->attr(name)();
    copy_array(round[0], losses);
    for (double& loss : losses) {
      loss = detail::snap_to_range(loss, range_);
    }
    copy_optional_array(round[1], means_, losses.size());
  }
  ConstVector means() const override { return means_; }
  void react(ConstVector vertex) override {
    if (reacts_) {
      const Gil gil;
      adapter_->attr("react")(to_array(vertex));
    }
  }
  bool depends_on_plays() const override { return reacts_; }

private:
  Shared adapter_;
  LossRange range_;
  bool reacts_;
  std::vector<double> means_;
};

/// `adapter` is a permulearn._adapters.EnvironmentAdapter.
class PythonEnvironment final : public Environment {
public:
  explicit PythonEnvironment(const nb::object& adapter)
      : adapter_(share(adapter)),
        items_(nb::cast<std::size_t>(adapter.attr("items"))),
        range_{nb::cast<double>(adapter.attr("low")), nb::cast<double>(adapter.attr("high"))},
        ignores_plays_(nb::cast<bool>(adapter.attr("ignores_plays"))) {}

  std::size_t items() const override { return items_; }
  LossRange range() const override { return range_; }
  bool ignores_plays() const override { return ignores_plays_; }
  std::unique_ptr<Episode> start(const Game& game, Random& random) const override {
    const Gil gil;
    return std::make_unique<PythonEpisode>(
        adapter_->attr("start")(game_fields(game), random.bits64()), range_);
  }

private:
  Shared adapter_;
  std::size_t items_;
  LossRange range_;
  bool ignores_plays_;
};

class PythonClickEpisode final : public ClickEpisode {
public:
  explicit PythonClickEpisode(const nb::object& adapter) : adapter_(share(adapter)) {}

  void click(Random& /*random*/, Order shown, Vector clicks) override {
    const Gil gil;
    const nb::object round = adapter_->attr("click")(to_index_array(shown));
    copy_array(round[0], clicks);
    reward_ = nb::cast<std::optional<double>>(round[1]);
    best_reward_ = nb::cast<std::optional<double>>(round[2]);
    if (reward_ && best_reward_ >= 0) {
      // A reward is a sum over the slots, each of which may round.
      reward_ = detail::snap_to_range(*reward_, {0, best_reward_.value_or(0)},
                                      static_cast<double>(shown.size()));
    }
  }
  /// Only the list just shown is ever asked for.
  std::optional<double> reward(Order /*shown*/) const override { return reward_; }
  std::optional<double> best_reward() const override { return best_reward_; }

private:
  Shared adapter_;
  std::optional<double> reward_;
  std::optional<double> best_reward_;
};

/// `adapter` is a permulearn._adapters.ClickModelAdapter.
class PythonClickModel final : public ClickModel {
public:
  explicit PythonClickModel(const nb::object& adapter)
      : adapter_(share(adapter)),
        items_(nb::cast<std::size_t>(adapter.attr("items"))),
        examination_(nb::cast<std::vector<double>>(adapter.attr("examination"))) {}

  std::size_t items() const override { return items_; }
  ConstVector examination() const override { return examination_; }
  std::unique_ptr<ClickEpisode> open(std::size_t slots, Random& random) const override {
    const Gil gil;
    return std::make_unique<PythonClickEpisode>(adapter_->attr("start")(slots, random.bits64()));
  }

private:
  Shared adapter_;
  std::size_t items_;
  std::vector<double> examination_;
};

/// `adapter` is a permulearn._adapters.LossAdapter.
class PythonLoss final : public ConvexLoss {
public:
  explicit PythonLoss(const nb::object& adapter) : adapter_(share(adapter)) {}

  double value(double forecast, double target) const override {
    return one("value", forecast, target);
  }
  double slope(double forecast, double target) const override {
    return one("slope", forecast, target);
  }
  void values(ConstVector forecasts, ConstVector targets, Vector found) const override {
    call("value", forecasts, targets, found);
  }
  void slopes(ConstVector forecasts, ConstVector targets, Vector found) const override {
    call("slope", forecasts, targets, found);
  }

private:
  void call(const char* method, ConstVector forecasts, ConstVector targets, Vector found) const {
    const Gil gil;
    copy_array(adapter_->attr("call")(method, to_array(forecasts), to_array(targets)), found);
  }
  double one(const char* method, double forecast, double target) const {
    double found = 0;
    call(method, {&forecast, 1}, {&target, 1}, {&found, 1});
    return found;
  }

  Shared adapter_;
};

void add_loss(std::string name, std::string summary, const nb::list& described,
              nb::object make_adapter) {
  const auto make = [factory = share(std::move(make_adapter))](const Parameters& given) {
    const Gil gil;
    return std::make_shared<const PythonLoss>((*factory)(from_value(given.to_spec())));
  };
  convex_losses().add({std::move(name), std::move(summary), declare_parameters(described), make});
}

void add_environment(std::string name, std::string summary, const nb::list& described,
                     nb::object make_adapter) {
  const auto make = [factory = share(std::move(make_adapter))](
                        const Parameters& given) -> std::shared_ptr<const Environment> {
    const Gil gil;
    const nb::object adapter = (*factory)(from_value(given.to_spec()));
    if (nb::cast<std::string>(adapter.attr("game")) == "clicks") {
      return std::make_shared<const PythonClickModel>(adapter);
    }
    return std::make_shared<const PythonEnvironment>(adapter);
  };
  environments().add({std::move(name), std::move(summary), declare_parameters(described), make});
}

}  // namespace

void bind_environments(nb::module_& module) {
  module.def("add_loss", add_loss);
  module.def("remove_loss", [](const std::string& name) { convex_losses().remove(name); });
  module.def("add_environment", add_environment);
  module.def("remove_environment", [](const std::string& name) { environments().remove(name); });
}

}  // namespace permulearn::python
