#include "games/clicks/click_kind.hpp"

#include "games/clicks/click_ledger.hpp"
#include "games/kinds.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {

Polytope ClickKind::fit_polytope(const std::string& type, const Polytope& polytope) const {
  if (type != "top_k_ranking") {
    throw InputError(quote(type) +
                     " does not go with a click model, whose users see a list; give "
                     R"({"type": "top_k_ranking", "k": SLOTS})");
  }
  return polytope;
}

std::string ClickKind::fit_learner(Learner& learner) const {
  if (learner.feedback() != Feedback::clicks) {
    return "learns from losses, but a click model shows only clicks; choose a click "
           R"(learner, such as "top_rank" or "grab")";
  }
  if (learner.needs_examination()) {
    if (model_.examination().empty()) {
      return "needs each slot's examination probability, which this click model does not "
             R"(have; use the environment "position_based", or a learner such as )"
             R"("top_rank" or "cascade_kl_ucb")";
    }
    learner.set_examination(model_.examination());
  }
  return {};
}

std::unique_ptr<Ledger> ClickKind::open(const Game& game, Random& random,
                                        Feedback /*feedback*/) const {
  return std::make_unique<ClickLedger>(game, model_, random);
}

GameType click_game() { return {recognise_by_base<ClickKind, ClickModel>}; }

}  // namespace permulearn::detail
