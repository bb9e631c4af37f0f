// Python classes as learners and environments. They run on worker threads, so each call takes the
// GIL. Arrays cross as copies, so Python code can neither keep nor change the loop's own.
#include <algorithm>
#include <utility>

#include "bindings.hpp"
#include "permulearn/experiments/plugin.hpp"

namespace permulearn::python {
namespace {

/// Holds the GIL. Python would make and destroy a worker thread's state each time that it takes the
/// GIL, which costs more than a round. So the thread keeps one until it ends.
class Gil {
  struct ThreadState {
    ThreadState() {
      if (PyGILState_GetThisThreadState() == nullptr) {
        PyGILState_Ensure();
        kept = PyEval_SaveThread();
      }
    }
    ThreadState(const ThreadState&) = delete;
    ThreadState& operator=(const ThreadState&) = delete;
    ~ThreadState() {
      if (kept != nullptr && nb::is_alive()) {
        PyEval_RestoreThread(kept);
        PyGILState_Release(PyGILState_UNLOCKED);
      }
    }

    PyThreadState* kept = nullptr;
  };

  static const ThreadState& thread_state() {
    thread_local const ThreadState state;
    return state;
  }

  [[maybe_unused]] const ThreadState& state_ = thread_state();
  nb::gil_scoped_acquire acquired_;
};

/// The names that are looked up in every round.
struct Names {
  static nb::handle intern(const char* name) { return PyUnicode_InternFromString(name); }

  nb::handle theta = intern("theta");
  nb::handle observe = intern("observe");
  nb::handle play = intern("play");
  nb::handle next = intern("next");
  nb::handle vertex = intern("vertex");
  nb::handle paid = intern("paid");
  nb::handle losses = intern("_losses");
  nb::handle mean = intern("mean");
};

/// Needs the GIL.
const Names& names() {
  static const Names interned;
  return interned;
}

/// A permulearn.Observation. Its own `__init__` would take longer than a small learner's step.
nb::object make_observation(nb::handle type, const Observation& observation, Feedback feedback,
                            ConstVector mean) {
  nb::object made = nb::steal(PyBaseObject_Type.tp_new(reinterpret_cast<PyTypeObject*>(type.ptr()),
                                                       nb::tuple().ptr(), nullptr));
  const auto set = [&](nb::handle name, const nb::object& value) {
    if (!made.is_valid() || PyObject_GenericSetAttr(made.ptr(), name.ptr(), value.ptr()) != 0) {
      throw nb::python_error();
    }
  };
  set(names().vertex, to_array(observation.vertex()));
  set(names().paid, nb::float_(observation.paid()));
  set(names().losses, feedback == Feedback::bandit ? nb::none() : to_array(observation.losses()));
  set(names().mean, mean.empty() ? nb::none() : to_array(mean));
  return made;
}

/// A Python object that any thread may copy and drop.
using Shared = std::shared_ptr<nb::object>;

Shared share(nb::object object) {
  return {new nb::object(std::move(object)), [](nb::object* held) {
            if (nb::is_alive()) {
              const Gil gil;
              held->reset();
            }
            held->release();
            delete held;
          }};
}

void copy_array(nb::handle array, Vector to) {
  if (!copy_if_plain(array, to)) {
    throw std::logic_error("a Python component gave an array of the wrong size");
  }
}

/// Copies an array that may be None, which leaves `to` empty.
void copy_optional_array(nb::handle array, std::vector<double>& to, std::size_t items) {
  to.resize(array.is_none() ? 0 : items);
  if (!array.is_none()) {
    copy_array(array, to);
  }
}

nb::tuple game_fields(const Game& game) {
  return nb::make_tuple(to_array(game.polytope.weights()), game.rounds, game.losses.low,
                        game.losses.high);
}

/// What both kinds of Python learner share. `adapter` is a permulearn._adapters.LearnerAdapter.
template <class Base>
class PythonLearner : public Base {
public:
  template <class... Arguments>
  explicit PythonLearner(const nb::object& adapter, const Arguments&... arguments)
      : Base(arguments...),
        adapter_(share(adapter)),
        learner_(share(adapter.attr("learner"))),
        observation_type_(share(adapter.attr("observation_type"))),
        feedback_(static_cast<Feedback>(nb::cast<int>(adapter.attr("feedback")))) {}

  Feedback feedback() const override { return feedback_; }
  void observe(const Observation& observation) override {
    const Gil gil;
    learner_->attr(names().observe)(
        make_observation(*observation_type_, observation, feedback_, this->mean()));
  }
  std::optional<double> bound(std::int64_t round) const override {
    const Gil gil;
    return nb::cast<std::optional<double>>(adapter_->attr("bound")(round));
  }
  bool bound_covers_reactions() const override {
    const Gil gil;
    return nb::cast<bool>(adapter_->attr("bound_covers_reactions"));
  }

protected:
  const nb::object& adapter() const { return *adapter_; }
  const nb::object& learner() const { return *learner_; }

private:
  Shared adapter_;
  Shared learner_;
  Shared observation_type_;
  Feedback feedback_;
};

class PlayingLearner final : public PythonLearner<Learner> {
public:
  using PythonLearner::PythonLearner;

  void play(Random& random, Vector vertex) override {
    const Gil gil;
    if (!std::exchange(is_seeded_, true)) {
      adapter().attr("seed")(random.bits64());
    }
    const nb::object played = adapter().attr(names().play)();
    copy_array(played[0], vertex);
    copy_optional_array(played[1], mean_, vertex.size());
  }
  ConstVector mean() const override { return mean_; }

private:
  bool is_seeded_ = false;
  std::vector<double> mean_;
};

class ThetaLearner final : public PythonLearner<ProjectingLearner> {
public:
  ThetaLearner(const nb::object& adapter, const Parameters& parameters, const Game& game)
      : PythonLearner(adapter, parameters, game), theta_(game.polytope.items()) {}

  void play(Random& random, Vector vertex) override {
    {
      const Gil gil;
      if (const nb::object theta = learner().attr(names().theta)(); !copy_if_plain(theta, theta_)) {
        copy_array(adapter().attr("checked_theta")(theta), theta_);
      }
    }
    project(theta_);
    draw(random, vertex);
  }

private:
  std::vector<double> theta_;
};

class PythonEpisode final : public Episode {
public:
  explicit PythonEpisode(const nb::object& adapter)
      : adapter_(share(adapter)), reacts_(nb::cast<bool>(adapter.attr("reacts"))) {}

  void next(Random& /*random*/, Vector losses) override {
    const Gil gil;
    const nb::object round = adapter_->attr(names().next)();
    copy_array(round[0], losses);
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
  bool reacts_;
  std::vector<double> means_;
};

/// `adapter` is a permulearn._adapters.EnvironmentAdapter.
class PythonEnvironment final : public Environment {
public:
  explicit PythonEnvironment(const nb::object& adapter)
      : adapter_(share(adapter)),
        items_(nb::cast<std::size_t>(adapter.attr("items"))),
        range_{nb::cast<double>(adapter.attr("low")), nb::cast<double>(adapter.attr("high"))} {}

  std::size_t items() const override { return items_; }
  LossRange range() const override { return range_; }
  std::unique_ptr<Episode> start(const Game& game, Random& random) const override {
    const Gil gil;
    return std::make_unique<PythonEpisode>(
        adapter_->attr("start")(game_fields(game), random.bits64()));
  }

private:
  Shared adapter_;
  std::size_t items_;
  LossRange range_;
};

/// From tuples of (name, kind, is a list, is required, default).
std::vector<Parameter> declare_parameters(const nb::list& described) {
  std::vector<Parameter> parameters;
  for (const nb::handle entry : described) {
    Parameter parameter;
    parameter.name = nb::cast<std::string>(entry[0]);
    parameter.help = "an argument of its Python class";
    const auto kind = nb::cast<std::string>(entry[1]);
    parameter.kind = kind == "bool"    ? Parameter::Kind::flag
                     : kind == "int"   ? Parameter::Kind::integer
                     : kind == "float" ? Parameter::Kind::number
                                       : Parameter::Kind::text;
    parameter.is_list = nb::cast<bool>(entry[2]);
    parameter.is_required = nb::cast<bool>(entry[3]);
    parameter.default_value = to_value(entry[4]);
    parameters.push_back(std::move(parameter));
  }
  return parameters;
}

void add_learner(std::string name, std::string summary, const nb::list& described, bool projects,
                 nb::object make_adapter) {
  std::vector<Parameter> parameters = declare_parameters(described);
  const auto make = [projects, factory = share(std::move(make_adapter))](
                        const Parameters& given, const Game& game) -> std::unique_ptr<Learner> {
    const Gil gil;
    const nb::object adapter = (*factory)(from_value(given.to_spec()), game_fields(game));
    if (projects) {
      return std::make_unique<ThetaLearner>(adapter, given, game);
    }
    return std::make_unique<PlayingLearner>(adapter);
  };
  learners().add({std::move(name), std::move(summary),
                  projects ? ProjectingLearner::parameters(parameters) : parameters, make});
}

void add_environment(std::string name, std::string summary, const nb::list& described,
                     nb::object make_adapter) {
  const auto make = [factory = share(std::move(make_adapter))](const Parameters& given) {
    const Gil gil;
    return std::make_shared<const PythonEnvironment>((*factory)(from_value(given.to_spec())));
  };
  environments().add({std::move(name), std::move(summary), declare_parameters(described), make});
}

}  // namespace

void bind_components(nb::module_& module) {
  module.def("add_learner", add_learner);
  module.def("add_environment", add_environment);
  module.def("remove_learner", [](const std::string& name) { learners().remove(name); });
  module.def("remove_environment", [](const std::string& name) { environments().remove(name); });
}

}  // namespace permulearn::python
