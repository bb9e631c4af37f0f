// The built-in polytopes.
#include <algorithm>
#include <cmath>
#include <limits>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/polytope.hpp"

namespace permulearn {
namespace {

/// c_j = weight(j) for the ranks j = 1, …, `ranks`, and 0 after them.
template <class Weight>
Polytope by_rank(std::size_t items, std::size_t ranks, Weight weight, bool is_signed = false) {
  detail::require_item_count(items);
  std::vector<double> weights(items);
  for (std::size_t j = 1; j <= ranks; ++j) {
    weights[j - 1] = weight(static_cast<double>(j));
  }
  return Polytope(std::move(weights), is_signed);
}

std::size_t k_of(const Parameters& parameters, std::size_t items) {
  detail::require_item_count(items);
  const auto k = parameters.has("k") ? static_cast<std::size_t>(parameters.integer("k")) : items;
  if (k > items) {
    throw InputError("k", std::to_string(k) + " is more than the " + std::to_string(items) +
                              " items; give at most " + std::to_string(items));
  }
  return k;
}

Polytope permutahedron(const Parameters& /*parameters*/, std::size_t items) {
  return by_rank(items, items, [&](double j) { return static_cast<double>(items) + 1 - j; });
}

Polytope truncated_permutahedron(const Parameters& parameters, std::size_t items) {
  const auto n = static_cast<double>(items);
  const auto k = static_cast<double>(k_of(parameters, items));
  return by_rank(items, items, [&](double j) { return std::min(n + 1 - j, n - k); });
}

Polytope top_k_ranking(const Parameters& parameters, std::size_t items) {
  const std::size_t k = k_of(parameters, items);
  return by_rank(items, k, [&](double j) { return static_cast<double>(k) + 1 - j; });
}

Polytope top_k(const Parameters& parameters, std::size_t items) {
  return by_rank(items, k_of(parameters, items), [](double) { return 1.0; });
}

Polytope simplex(const Parameters& parameters, std::size_t items) {
  return by_rank(items, 1, [&](double) { return parameters.number("radius"); });
}

Polytope l1_ball(const Parameters& parameters, std::size_t items) {
  const auto radius = [&](double) { return parameters.number("radius"); };
  return by_rank(items, 1, radius, true);
}

Polytope capped_simplex(const Parameters& parameters, std::size_t items) {
  detail::require_item_count(items);
  const double cap = parameters.number("cap");
  const auto n = static_cast<double>(items);
  // Ten caps of 0.1 make 1: a rest within rounding of 0 or of the cap is just that.
  constexpr double rounding = 4 * std::numeric_limits<double>::epsilon();
  if (cap * n < 1 - rounding) {
    throw InputError("cap", detail::format_number(cap) + " is below 1/n, so " +
                                std::to_string(items) + " items cannot sum to 1; give at least " +
                                detail::format_number(1 / n));
  }
  return by_rank(items, items, [&](double j) {
    const double rest = 1 - (j - 1) * cap;
    return rest >= cap - rounding ? cap : (rest > rounding ? rest : 0.0);
  });
}

Polytope dcg(const Parameters& parameters, std::size_t items) {
  return by_rank(items, k_of(parameters, items), [](double j) { return 1 / std::log2(j + 1); });
}

Polytope reciprocal_rank(const Parameters& parameters, std::size_t items) {
  return by_rank(items, k_of(parameters, items), [](double j) { return 1 / j; });
}

Polytope given_weights(const Parameters& parameters, std::size_t items) {
  try {
    std::vector<double> weights = parameters.numbers("c");
    detail::require_size("the weights", weights.size(), items);
    return Polytope(std::move(weights), parameters.flag("signed"));
  } catch (const InputError& error) {
    throw error.within("c");
  }
}

PolytopeRegistry built_in_polytopes() {
  const Parameter k = Parameter::integer("k", "how many top ranks").at_least(1);
  const Parameter cut =
      Parameter::integer("k", "weights are 0 after rank k").at_least(1).optional();
  const Parameter radius = Parameter::number("radius", "the sum of |x|").at_least(0).defaults_to(1);

  PolytopeRegistry registry("polytope");
  registry.add({"permutahedron", "full rankings: c = (n, ..., 1)", {}, permutahedron});
  registry.add({"truncated_permutahedron",
                "rankings with a flat top: c_j = min(n + 1 - j, n - k)",
                {Parameter::integer("k", "the top k + 1 ranks share one weight").at_least(0)},
                truncated_permutahedron});
  registry.add({"top_k_ranking", "ranked lists: c = (k, ..., 1, 0, ...)", {k}, top_k_ranking});
  registry.add({"top_k", "sets of k items: k ones, then zeros", {k}, top_k});
  registry.add({"simplex", "one item: c = (radius, 0, ...)", {radius}, simplex});
  registry.add({"capped_simplex",
                "distributions with no entry above cap",
                {Parameter::number("cap", "the largest entry, at least 1/n").above(0)},
                capped_simplex});
  registry.add({"dcg", "discounted cumulative gain: c_j = 1 / log2(j + 1)", {cut}, dcg});
  registry.add({"reciprocal_rank", "c_j = 1 / j", {cut}, reciprocal_rank});
  registry.add({"weights",
                "any weights",
                {Parameter::number("c", "one weight per item, in any order").list(),
                 Parameter::flag("signed", "also every change of signs; projection only")
                     .defaults_to(false)},
                given_weights});
  registry.add({"l1_ball", "the signed simplex; projection only", {radius}, l1_ball});
  detail::close_built_ins(registry);
  return registry;
}

}  // namespace

PolytopeRegistry& polytopes() {
  static PolytopeRegistry registry = built_in_polytopes();
  return registry;
}

}  // namespace permulearn
