#pragma once

#include <cstdint>
#include <vector>

#include "permulearn/core/export.hpp"
#include "permulearn/core/polytope.hpp"
#include "permulearn/core/random.hpp"
#include "permulearn/core/state_keeper.hpp"

namespace permulearn {

namespace detail {
struct Swap;
class SwapCovariance;
class MovingLearner;
}  // namespace detail

/// Draws a vertex whose mean is a given point x of an unsigned polytope, without allocating.
class PERMULEARN_EXPORT Sampler {
public:
  enum class Method {
    fastest,  ///< Systematic sampling if c has two values, else swaps.
    swaps,    ///< At most n − 1 independent swaps of the vertex that is ordered like x.
  };

  explicit Sampler(Polytope polytope, Method method = Method::fastest);

  /// Whether `draw` has a use for x's order.
  bool needs_order() const { return !is_systematic_; }

  /// O(n) if `order` lists the items by falling x; if it is empty, x is sorted first. `vertex` must
  /// not be x itself.
  void draw(ConstVector x, Random& random, Vector vertex, Order order = {});

  /// The exact covariance of `draw`, n × n, in O(n²). Needs Method::swaps.
  void covariance(ConstVector x, Vector matrix, Order order = {});

  /// With this in a learner's `keep_state`, a player that version 0.2 saved draws as it did there.
  void keep_state(StateKeeper& state, const std::string& name = "sampler");

private:
  friend class detail::SwapCovariance;
  friend class detail::MovingLearner;

  /// A rank whose mean weight is still above its x.
  struct Donor {
    std::uint32_t rank;
    double surplus;
    double target;
  };

  /// The swaps that `draw` may make, in its order.
  void list_swaps(ConstVector x, Order order, std::vector<detail::Swap>& swaps);
  /// On a simplex: where the picked item lies, with all laid end to end.
  double draw_point(Random& random) const { return random.uniform() * (top_ - bottom_); }
  Order order_of(ConstVector x, Order given);
  void draw_by_swaps(ConstVector x, Random& random, Vector vertex, Order order);
  /// `draw_by_swaps` for one round of a tile, after `mark_pooled` has written `words` and
  /// `vertices`.
  void draw_in_tile(const double* x, std::size_t round, const std::uint64_t* words, Random& random,
                    double* vertices);
  void draw_systematic(ConstVector x, Random& random, Vector vertex) const;
  /// Copies x to `start`, unless that is empty.
  Order list_pooled(ConstVector x, Order order, Vector start);
  template <class MeanAt, class Swap>
  void for_each_swap(Order pooled, MeanAt mean_at, Swap swap);
  template <class MeanAt, class WeightAt>
  void swap_at_random(Order pooled, Random& random, MeanAt mean_at, WeightAt weight_at);

  Polytope polytope_;
  bool is_systematic_;
  /// Whether each swap, however unlikely, takes the stream's next number as its coin.
  bool takes_coins_in_turn_ = false;
  double top_ = polytope_.weights().front();
  double bottom_ = polytope_.weights().back();
  std::size_t top_count_ = 0;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> pooled_ranks_;
  std::vector<Donor> donors_;
};

}  // namespace permulearn
