#include "api/input_checks.hpp"

#include "numeric/double_double.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

std::string domain_text(const Divergence& divergence) {
  const Divergence::Domain domain = divergence.domain();
  return "the divergence's domain [" + format_number(domain.lower) + ", " +
         format_number(domain.upper) + "]";
}

}  // namespace

void require_compatible(const Polytope& polytope, const Divergence& divergence) {
  if (polytope.is_signed() && !divergence.is_even()) {
    throw InputError(
        "a signed polytope needs an even divergence, with phi(-u) = phi(u); use euclidean or "
        "p_norm");
  }
  const Divergence::Domain domain = divergence.domain();
  const ConstVector c = polytope.weights();
  for (const double weight : {c.front(), c.back()}) {
    if (!(domain.lower <= weight && weight <= domain.upper)) {
      throw InputError("the weight " + format_number(weight) + " is outside " +
                       domain_text(divergence) + "; choose other weights or another divergence");
    }
  }
  double last_level = infinity;
  for (std::size_t i = 0; i < c.size(); ++i) {
    if ((i > 0 && c[i] == c[i - 1]) || c[i] == domain.lower || c[i] == domain.upper) {
      continue;
    }
    const double level = divergence.gradient(c[i]);
    // Both limits lie about a thousandfold inside the range of normal doubles.
    const bool has_underflowed = std::abs(level) < 1e-305 && level == divergence.gradient(c[i] / 2);
    if (!(std::abs(level) < 1e305) || (has_underflowed && c[i] != 0)) {
      throw InputError("the divergence's gradient at the weight " + format_number(c[i]) + " is " +
                       format_number(level) + ", out of a double's reach; rescale the weights");
    }
    // The margin lets a gradient of the user's own round the wrong way between close weights.
    if (level > last_level + 1e-9 * std::abs(level)) {
      throw InputError("the divergence's gradient does not rise at the weight " +
                       format_number(c[i]) + "; phi must be strictly convex");
    }
    last_level = level;
  }
}

void require_mask(std::size_t item, double given, double theta, Space space,
                  const Polytope& polytope, const Divergence& divergence) {
  const Divergence::Domain domain = divergence.domain();
  const bool is_primal = space == Space::primal;
  const bool is_mask = given == -infinity || (is_primal && given == domain.lower);
  if (is_mask && !polytope.is_signed()) {
    return;
  }
  std::string cause;
  if (is_mask) {
    cause = "a mask, which a signed polytope does not take; give a finite number";
  } else if (!std::isfinite(given)) {
    cause = "not allowed; give a finite number, or -inf to mask the item";
  } else if (given < domain.lower || given > domain.upper) {
    cause = "outside " + domain_text(divergence) + "; give a point inside, or give a dual point";
  } else if (given == domain.upper) {
    cause = "at the upper end of " + domain_text(divergence) + "; give a point below it";
  } else {
    cause = "out of reach: its dual point is " + format_number(theta) + "; rescale the point";
  }
  throw InputError("entry " + std::to_string(item + 1) + " is " + format_number(given) + ", " +
                   cause);
}

}  // namespace permulearn::detail
