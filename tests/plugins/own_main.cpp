#include "permulearn/experiments/program.hpp"
#include "permulearn/learners/learners.hpp"

int main(int argc, char** argv) {
  permulearn::learners().add(
      {"linked_in", "ftl by another name", {}, [](const auto&, const permulearn::Game& game) {
         return permulearn::learners().make("ftl", game);
       }});
  return permulearn::run_program(argc, argv);
}
