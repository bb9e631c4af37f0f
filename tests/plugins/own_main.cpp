#include "permulearn/experiments/program.hpp"
#include "permulearn/learners/learners.hpp"

// Names that a program may have had before permulearn did.
struct Player {};
struct ClickModel {};
struct ConvexLoss {};
using namespace permulearn;
static_assert(std::is_empty_v<Player> && std::is_empty_v<ClickModel> &&
              std::is_empty_v<ConvexLoss>);

int main(int argc, char** argv) {
  permulearn::learners().add(
      {"linked_in", "ftl by another name", {}, [](const auto&, const permulearn::Game& game) {
         return permulearn::learners().make("ftl", game);
       }});
  return permulearn::run_program(argc, argv);
}
