#include "permulearn/core/sampler.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/core/detail/sampler_kernels.hpp"
#include "permulearn/core/detail/swap.hpp"
#include "permulearn/core/detail/tile.hpp"

namespace permulearn {
namespace {

/// The number at that place of SplitMix64's stream from `key` (Steele, Lea and Flood 2014), in [0,
/// 1).
double uniform_at(std::uint64_t key, std::uint64_t place) {
  std::uint64_t bits = key + place * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27U) * 0x94d049bb133111ebU;
  return static_cast<double>(static_cast<std::int64_t>((bits ^ bits >> 31U) >> 11U)) * 0x1p-53;
}

}  // namespace

Sampler::Sampler(Polytope polytope, Method method)
    : polytope_(std::move(polytope)),
      is_systematic_(method == Method::fastest && polytope_.distinct_weights() <= 2) {
  if (polytope_.is_signed()) {
    throw InputError("a signed polytope is for projection only; sample from an unsigned one");
  }
  const ConstVector c = polytope_.weights();
  top_count_ = static_cast<std::size_t>(std::count(c.begin(), c.end(), c.front()));
  if (!is_systematic_) {
    order_.resize(c.size());
    pooled_ranks_.resize(c.size());
    donors_.resize(c.size());
  }
}

void Sampler::keep_state(StateKeeper& state, const std::string& name) {
  if (const std::string key = name + ".coins_in_turn"; state.can_keep(key)) {
    state.keep(key, takes_coins_in_turn_);
  } else {
    takes_coins_in_turn_ = true;
  }
}

Order Sampler::order_of(ConstVector x, Order given) {
  if (!given.empty()) {
    detail::require_size("the order", given.size(), x.size());
    return given;
  }
  if (std::any_of(x.begin(), x.end(), [](double value) { return std::isnan(value); })) {
    throw InputError("the mean to sample from holds NaN; give a point of the polytope");
  }
  detail::sort_items(x, order_);
  return order_;
}

// Start at the vertex that is ordered like x, so that its mean u is c. To swap ranks j and k with
// probability p, whatever they hold, moves p(u_j − u_k) of the mean from j to k. So scan the ranks:
// one with u_k < x_k takes δ from the latest rank j with u_j > x_j, at p = δ / (u_j − u_k). Since
// x_j ≥ x_k, that p is at most ½. No prefix of x sums to more than c's, so there is always such a
// j. Each swap brings j or k to its x for good, so there are at most n − 1.
//
// `pooled` lists the ranks whose x is not their weight already. Calls swap(j, k, δ, u_j − u_k,
// whether j is done) with ranks.
template <class MeanAt, class Swap>
void Sampler::for_each_swap(Order pooled, MeanAt mean_at, Swap swap) {
  const ConstVector c = polytope_.weights();
  Donor* const bottom = donors_.data();
  Donor* top = bottom;
  const double roundings = takes_coins_in_turn_ ? 0 : 0x1p-48;
  for (const std::uint32_t rank : pooled) {
    const double target = mean_at(rank);
    double lack = target - c[rank];
    if (lack < 0) {
      *top++ = {rank, -lack, target};
      continue;
    }
    // Where a pool ends, a few roundings are left of a surplus or a lack. Chasing those would cost
    // a branch that no predictor could learn.
    const double crumb = std::min(roundings * std::abs(target), 1e-9 * lack);
    while (lack > crumb && top != bottom) {
      Donor& donor = top[-1];
      const double moved = std::min(donor.surplus, lack);
      const double gap = (donor.target - target) + (donor.surplus + lack);
      donor.surplus -= moved;
      lack -= moved;
      const bool is_done = donor.surplus <= crumb;
      swap(donor.rank, rank, moved, gap, is_done);
      top -= is_done ? 1 : 0;
    }
  }
}

Order Sampler::list_pooled(ConstVector x, Order order, Vector start) {
  return Order(pooled_ranks_)
      .first((*detail::sampler_kernels)[x.size()].list_pooled(
          x.data(), order.data(), polytope_.weights().data(), x.size(),
          start.empty() ? nullptr : start.data(), pooled_ranks_.data()));
}

// Rounding decides whether a swap with a probability near 10⁻¹⁶ is tried at all. So that this moves
// no other coin, a draw takes one key, and each pair of ranks has its own place in the key's
// stream.
template <class MeanAt, class WeightAt>
void Sampler::swap_at_random(Order pooled, Random& random, MeanAt mean_at, WeightAt weight_at) {
  const std::uint64_t key = random.bits64();
  for_each_swap(pooled, mean_at,
                [&](std::uint32_t j, std::uint32_t k, double moved, double gap, bool) {
                  // Indexing by the coin spares a branch that no predictor could learn.
                  const std::array<double, 2> pair{weight_at(j), weight_at(k)};
                  const bool swaps = uniform_at(key, std::uint64_t{j} << 32U | k) * gap < moved;
                  weight_at(j) = pair[static_cast<std::size_t>(swaps)];
                  weight_at(k) = pair[static_cast<std::size_t>(!swaps)];
                });
}

void Sampler::draw(ConstVector x, Random& random, Vector vertex, Order order) {
  detail::require_size("the mean", x.size(), polytope_.items());
  detail::require_size("the vertex", vertex.size(), polytope_.items());
  if (!is_systematic_) {
    draw_by_swaps(x, random, vertex, order);
  } else if (top_count_ > 1) {
    draw_systematic(x, random, vertex);
  } else {
    const detail::SamplerKernels& kernels = (*detail::sampler_kernels)[x.size()];
    const std::size_t item = kernels.pick_one(x.data(), x.size(), draw_point(random), bottom_);
    kernels.write_pick(item, x.size(), bottom_, top_, vertex.data());
  }
}

void Sampler::draw_by_swaps(ConstVector x, Random& random, Vector vertex, Order order) {
  order = order.size() == x.size() ? order : order_of(x, order);
  const Order pooled = list_pooled(x, order, vertex);
  for (const std::uint32_t rank : pooled) {
    vertex[order[rank]] = polytope_.weights()[rank];
  }
  const auto mean_at = [&](std::uint32_t rank) { return x[order[rank]]; };
  const auto weight_at = [&](std::uint32_t rank) -> double& { return vertex[order[rank]]; };
  if (!takes_coins_in_turn_) {
    swap_at_random(pooled, random, mean_at, weight_at);
    return;
  }
  for_each_swap(pooled, mean_at,
                [&](std::uint32_t j, std::uint32_t k, double moved, double gap, bool) {
                  if (random.bernoulli(moved / gap)) {
                    std::swap(weight_at(j), weight_at(k));
                  }
                });
}

void Sampler::draw_in_tile(const double* x, std::size_t round, const std::uint64_t* words,
                           Random& random, double* vertices) {
  using detail::tile_rounds;
  std::size_t pooled = 0;
  for (std::uint32_t first = 0; first < pooled_ranks_.size(); first += 64, words += tile_rounds) {
    for (std::uint64_t bits = words[round]; bits != 0; bits &= bits - 1) {
      pooled_ranks_[pooled++] = first + static_cast<std::uint32_t>(std::countr_zero(bits));
    }
  }
  swap_at_random(
      Order(pooled_ranks_).first(pooled), random,
      [&](std::size_t rank) { return x[rank * tile_rounds + round]; },
      [&](std::size_t rank) -> double& { return vertices[rank * tile_rounds + round]; });
}

void Sampler::list_swaps(ConstVector x, Order order, std::vector<detail::Swap>& swaps) {
  swaps.clear();
  order = order_of(x, order);
  for_each_swap(
      list_pooled(x, order, {}), [&](std::uint32_t rank) { return x[order[rank]]; },
      [&](std::uint32_t j, std::uint32_t k, double moved, double gap, bool is_j_done) {
        swaps.push_back({order[is_j_done ? j : k], order[is_j_done ? k : j], moved / gap, gap});
      });
}

// Lay the items' shares end to end, and pick those under the points U, U + 1, …, U + k − 1.
void Sampler::draw_systematic(ConstVector x, Random& random, Vector vertex) const {
  const double top = top_;
  const double bottom = bottom_;
  const double step = top - bottom;
  double to_next_point = random.uniform() * step;
  std::size_t wanted = top_count_;
  for (std::size_t i = 0; i < x.size(); ++i) {
    to_next_point -= x[i] - bottom;
    // The counts keep the result a vertex where rounding would gain or lose a point.
    const bool is_picked = wanted == x.size() - i || (wanted > 0 && to_next_point < 0);
    vertex[i] = is_picked ? top : bottom;
    to_next_point += is_picked ? step : 0;
    wanted -= is_picked ? 1 : 0;
  }
}

// Each swap P of probability p turns the second moment M into (1 − p) M + p P M P. The weights
// are centred first, so that taking off the mean's square cancels as little as it can.
void Sampler::covariance(ConstVector x, Vector matrix, Order order) {
  const std::size_t n = polytope_.items();
  detail::require_size("the mean", x.size(), n);
  detail::require_size("the matrix", matrix.size(), n * n);
  if (is_systematic_) {
    throw std::logic_error("Sampler::covariance needs Sampler::Method::swaps");
  }
  order = order_of(x, order);
  const ConstVector c = polytope_.weights();
  const double centre = polytope_.mean_weight();
  const auto at = [&](std::size_t row, std::size_t column) -> double& {
    return matrix[row * n + column];
  };
  for (std::size_t j = 0; j < n; ++j) {
    for (std::size_t k = 0; k < n; ++k) {
      at(order[j], order[k]) = (c[j] - centre) * (c[k] - centre);
    }
  }
  for_each_swap(
      list_pooled(x, order, {}), [&](std::uint32_t rank) { return x[order[rank]]; },
      [&](std::uint32_t j, std::uint32_t k, double moved, double gap, bool) {
        const std::size_t a = order[j];
        const std::size_t b = order[k];
        const double p = moved / gap;
        const auto mix = [p](double& first, double& second) {
          const double shift = p * (second - first);
          first += shift;
          second -= shift;
        };

        mix(at(a, a), at(b, b));
        for (std::size_t other = 0; other < n; ++other) {
          if (other != a && other != b) {
            mix(at(a, other), at(b, other));
            at(other, a) = at(a, other);
            at(other, b) = at(b, other);
          }
        }
      });
  for (std::size_t a = 0; a < n; ++a) {
    for (std::size_t b = 0; b < n; ++b) {
      at(a, b) -= (x[a] - centre) * (x[b] - centre);
    }
  }
}

}  // namespace permulearn
