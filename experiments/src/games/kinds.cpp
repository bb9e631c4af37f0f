#include "games/kinds.hpp"

namespace permulearn::detail {

GameType click_game();
GameType convex_game();
GameType linear_game();

namespace {

/// The linear game takes any environment, and so stays last.
auto game_types() { return std::array{click_game(), convex_game(), linear_game()}; }

}  // namespace

std::shared_ptr<const GameKind> kind_of(const Environment& environment) {
  std::shared_ptr<const GameKind> kind;
  for (const GameType& type : game_types()) {
    kind = kind ? kind : type.recognise(environment);
  }
  return kind;
}

}  // namespace permulearn::detail
