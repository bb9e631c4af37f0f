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
#include <bit>
#include <cmath>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/projections/detail/jacobian_arrays.hpp"

namespace permulearn {
namespace detail {
namespace {

/// The value or else 0, without a branch that no predictor could learn.
double kept_if(bool is_kept, double value) {
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) &
                               -static_cast<std::uint64_t>(is_kept));
}

/// A factor of 0 also silences an infinite or NaN value, such as the slope of ln x at x = 0.
double scaled(double factor, double value) { return kept_if(factor != 0, factor * value); }

/// Each block's mean of v in one row, by the block's first rank; and last a 0, for no block.
template <class Real>
class BlockMeans {
public:
  BlockMeans(const JacobianInput& jacobian, std::span<const Real> v, std::span<Real> product)
      : jacobian_(jacobian),
        v_(v),
        sums_(lanes * (jacobian.items + 1)),
        sizes_(jacobian.items + 1),
        means_(jacobian.items + 1) {
    require_size("v", v.size(), jacobian.block_of_item.size());
    require_size("the product", product.size(), v.size());
  }

  void find(std::size_t first) {
    const std::size_t items = jacobian_.items;
    const std::uint32_t* const blocks = &jacobian_.block_of_item[first];
    if (jacobian_.shares.empty()) {
      for (std::size_t i = 0; i < items; ++i) {
        sums_[i % lanes * (items + 1) + blocks[i]] += v_[first + i];
        const std::uint32_t block = jacobian_.block_of_rank[first + i];
        sizes_[block] = static_cast<std::int32_t>(i + 1 - block);
      }
    } else {
      for (std::size_t i = 0; i < items; ++i) {
        sums_[i % lanes * (items + 1) + blocks[i]] +=
            scaled(jacobian_.shares[first + i], v_[first + i]);
      }
    }
    for (std::size_t block = 0; block < items; ++block) {
      means_[block] = (sums_[block] + sums_[items + 1 + block]) / std::max(sizes_[block], 1);
    }
    std::ranges::fill(sums_, 0);
  }

  double operator[](std::uint32_t block) const { return means_[block]; }
  /// Known only where there are no shares.
  std::int32_t size(std::uint32_t block) const { return sizes_[block]; }

private:
  /// Neighbours add to separate sums, so that in a large block none waits for the one before.
  static constexpr std::size_t lanes = 2;

  JacobianInput jacobian_;
  std::span<const Real> v_;
  std::vector<double> sums_;
  std::vector<std::int32_t> sizes_;
  std::vector<double> means_;
};

}  // namespace

template <class Real>
void point_product(const JacobianInput& jacobian, std::span<const Real> v,
                   std::span<Real> product) {
  BlockMeans means(jacobian, v, product);
  for (std::size_t first = 0, row = 0; first < v.size(); first += jacobian.items, ++row) {
    means.find(first);
    const std::size_t end = first + jacobian.items;
    if (jacobian.shares.empty()) {
      // The gain is 1 for an item that is unmasked and shares its block, and else 0.
      const std::uint32_t unmasked = jacobian.unmasked_counts[row];
      for (std::size_t i = first; i < end; ++i) {
        const std::uint32_t block = jacobian.block_of_item[i];
        const bool moves = means.size(block) > (block == unmasked ? INT32_MAX : 1);
        product[i] = static_cast<Real>(kept_if(moves, v[i] - means[block]));
      }
      continue;
    }
    for (std::size_t i = first; i < end; ++i) {
      const double mean = std::copysign(1.0, jacobian.shares[i]) * means[jacobian.block_of_item[i]];
      product[i] = static_cast<Real>(scaled(jacobian.gains[i], v[i] - mean));
    }
  }
}

template void point_product(const JacobianInput&, ConstVector, Vector);
template void point_product(const JacobianInput&, std::span<const float>, std::span<float>);

void weight_product(const JacobianInput& jacobian, ConstVector v, Vector product) {
  BlockMeans means(jacobian, v, product);
  for (std::size_t first = 0; first < v.size(); first += jacobian.items) {
    means.find(first);
    for (std::size_t i = first; i < first + jacobian.items; ++i) {
      product[i] = means[jacobian.block_of_rank[i]];
    }
  }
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
