// Inside a block B, xᵢ = g(θᵢ + γ), and γ keeps Σxᵢ = Σcⱼ. With the slopes g′ᵢ = 1/φ″(xᵢ) and the
// shares sᵢ = g′ᵢ / Σg′, differentiating both gives
//
//     dxᵢ = g′ᵢ (dθᵢ − Σ sⱼdθⱼ) + sᵢ Σ dcⱼ.
//
// So with the block's mean m = Σsᵢvᵢ, the product has g′ᵢ(vᵢ − m) for θᵢ, and m for each of the
// block's weights. For a primal point, dθ = φ″(z)dz. An item's *gain* is its whole factor on vᵢ −
// m.
//
// Masked items are one block with equal shares and no gain. A signed set is conjugated by the
// signs, which the shares carry. Its items whose y = ∇φ(x) − θ is 0 are in no block: they move
// freely.
#include "permulearn/projections/jacobian.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/projections/detail/jacobian_arrays.hpp"

namespace permulearn {
namespace detail {
namespace {

/// A factor of 0 also silences an infinite or NaN value, such as the slope of ln x at x = 0.
double scaled(double factor, double value) { return factor == 0 ? 0 : factor * value; }

/// Calls write(first, means) for each row. `means` has each block's mean of v, and last a 0 for no
/// block.
template <class Write>
void for_each_row(const JacobianInput& jacobian, ConstVector v, Vector product, Write write) {
  require_size("v", v.size(), jacobian.block_of_item.size());
  require_size("the product", product.size(), v.size());
  const std::size_t items = jacobian.items;
  const ConstVector shares = jacobian.shares;
  std::vector<double> means;
  for (std::size_t first = 0; first < v.size(); first += items) {
    means.assign(items + 1, 0);
    for (std::size_t i = first; i < first + items; ++i) {
      means[jacobian.block_of_item[i]] += shares.empty() ? v[i] : scaled(shares[i], v[i]);
    }
    for (std::size_t rank = 0, begin = 0; shares.empty() && rank < items; ++rank) {
      if (rank + 1 == items || jacobian.block_of_rank[first + rank + 1] != begin) {
        means[begin] /= static_cast<double>(rank + 1 - begin);
        begin = rank + 1;
      }
    }
    means.back() = 0;
    write(first, ConstVector(means));
  }
}

}  // namespace

void point_product(const JacobianInput& jacobian, ConstVector v, Vector product) {
  const std::size_t items = jacobian.items;
  const auto by_gains = [&](std::size_t first, ConstVector means) {
    for (std::size_t i = first; i < first + items; ++i) {
      const double mean = std::copysign(1.0, jacobian.shares[i]) * means[jacobian.block_of_item[i]];
      product[i] = scaled(jacobian.gains[i], v[i] - mean);
    }
  };
  // The gain is 1 for an item that is unmasked and shares its block, and else 0.
  const auto by_blocks = [&](std::size_t first, ConstVector means) {
    const std::uint32_t unmasked = jacobian.unmasked_counts[first / items];
    for (std::size_t i = first; i < first + items; ++i) {
      const std::uint32_t block = jacobian.block_of_item[i];
      const std::size_t next = std::min<std::size_t>(block + 1, items - 1);
      const std::size_t gain =
          static_cast<std::size_t>(block + 1 < unmasked) &
          static_cast<std::size_t>(jacobian.block_of_rank[first + next] == block);
      // Indexing spares a branch that no predictor could learn.
      product[i] = std::array{0.0, v[i] - means[block]}[gain];
    }
  };
  if (jacobian.shares.empty()) {
    for_each_row(jacobian, v, product, by_blocks);
  } else {
    for_each_row(jacobian, v, product, by_gains);
  }
}

void weight_product(const JacobianInput& jacobian, ConstVector v, Vector product) {
  for_each_row(jacobian, v, product, [&](std::size_t first, ConstVector means) {
    for (std::size_t i = first; i < first + jacobian.items; ++i) {
      product[i] = means[jacobian.block_of_rank[i]];
    }
  });
}

}  // namespace detail

ProjectionJacobian::ProjectionJacobian(Projector& projector, ConstVector points, Vector xs,
                                       Space space)
    : items_(projector.polytope().items()),
      block_of_item_(points.size()),
      block_of_rank_(points.size()),
      unmasked_counts_(points.size() / items_),
      shares_(detail::blocks_say_all(projector) ? 0 : points.size()),
      gains_(shares_.size()) {
  detail::find_jacobian(
      projector, points, xs, space,
      {items_, block_of_item_, block_of_rank_, unmasked_counts_, shares_, gains_});
}

void ProjectionJacobian::point_product(ConstVector v, Vector product) const {
  detail::point_product({items_, block_of_item_, block_of_rank_, unmasked_counts_, shares_, gains_},
                        v, product);
}

void ProjectionJacobian::weight_product(ConstVector v, Vector product) const {
  detail::weight_product(
      {items_, block_of_item_, block_of_rank_, unmasked_counts_, shares_, gains_}, v, product);
}

}  // namespace permulearn
