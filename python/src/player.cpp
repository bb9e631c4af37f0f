#include "permulearn/learners/player.hpp"

#include "bindings.hpp"

namespace permulearn::python {

// These calls are short and keep the GIL, so Python threads may share a player.
void bind_player(nb::module_& module) {
  nb::class_<Player>(module, "Player")
      .def(
          "__init__",
          [](Player* self, nb::handle learner, nb::handle polytope, std::size_t items,
             std::optional<std::int64_t> rounds, double low, double high,
             std::vector<double> examination, std::uint64_t seed) {
            new (self) Player(to_value(learner), polytopes().make(to_value(polytope), items),
                              {rounds, {low, high}, std::move(examination), seed});
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(),
          nb::arg())
      .def("play", [](Player& self) { return to_array(self.play()); })
      .def("mean",
           [](const Player& self) {
             return self.mean().empty() ? nb::none() : to_array(self.mean());
           })
      .def("feedback", [](const Player& self) { return static_cast<int>(self.feedback()); })
      .def("observe", [](Player& self, const InputArray& seen) { self.observe(view(seen)); })
      .def("observe_paid", [](Player& self, double paid) { self.observe(paid); })
      .def("save",
           [](const Player& self) {
             const std::string bytes = self.save();
             return nb::bytes(bytes.data(), bytes.size());
           })
      .def_static("restore", [](const nb::bytes& bytes) {
        return Player::restore({bytes.c_str(), bytes.size()});
      });
}

}  // namespace permulearn::python
