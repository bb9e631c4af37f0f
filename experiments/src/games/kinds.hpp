#pragma once

#include "run/game_kind.hpp"

namespace permulearn::detail {

/// What a folder of games/ gives to the rest.
struct GameType {
  /// Null if the environment is of another kind.
  std::shared_ptr<const GameKind> (*recognise)(const Environment& environment);
  /// The tables that only this kind writes.
  std::vector<CsvFile> files = {};
};

/// For a kind whose environments have a base class of their own, which its constructor also takes.
template <class Kind, class Base>
std::shared_ptr<const GameKind> recognise_by_base(const Environment& environment) {
  const auto* base = dynamic_cast<const Base*>(&environment);
  return base != nullptr ? std::make_shared<Kind>(environment, *base) : nullptr;
}

std::vector<GameType> game_types();
std::shared_ptr<const GameKind> kind_of(const Environment& environment);

}  // namespace permulearn::detail
