// Finds the blocks, shares and gains of which jacobian.cpp makes its products.
//
// The blocks are read off the answer, so any back-end serves. In the order of θ, a block ends where
// y rises by more than its rounding, and the sum of x has reached that of c.
#include <algorithm>
#include <cmath>
#include <limits>

#include "backends/built_in_backend.hpp"
#include "permulearn/core/detail/checks.hpp"
#include "permulearn/projections/detail/jacobian_arrays.hpp"

namespace permulearn::detail {
namespace {

/// The relative error of an entry of x, and of its level. Back-ends are good to 10⁻¹² of the
/// weights' spread, and far from 0 the entry's own rounding comes on top. That is larger where ∇φ
/// is not the identity: it may be a difference of two logarithms, each some tens in size.
double precision_of(ConstVector c, bool is_euclidean) {
  const double spread = c.front() - c.back();
  const double share = spread > 0 ? std::min(1.0, spread / std::max(c.front(), -c.back())) : 0;
  return 1e-12 * share + (is_euclidean ? 4 : 32) * std::numeric_limits<double>::epsilon();
}

}  // namespace

class BlockFinder {
public:
  BlockFinder(const JacobianOutput& jacobian, Projector& projector, Space space)
      : jacobian_(jacobian),
        projector_(projector),
        phi_(projector.divergence()),
        domain_(phi_.domain()),
        c_(projector.polytope().weights()),
        is_signed_(projector.polytope().is_signed()),
        is_euclidean_(inverse_gradient_of(phi_).kind == InverseGradient::Kind::linear),
        is_primal_(space == Space::primal && !is_euclidean_),
        is_simplex_(c_.size() > 3 && c_[1] == c_.back()),
        // Flat weights can only part, and the largest θ then takes the largest.
        needs_no_order_(!is_signed_ && c_.size() > 3 && c_.front() > c_.back() &&
                        (is_simplex_ || (is_euclidean_ && is_box_slice(projector.polytope())))),
        offset_(is_euclidean_ ? std::max(c_.front(), -c_.back())
                              : (std::isinf(domain_.lower) ? 0 : std::abs(domain_.lower))),
        precision_(precision_of(c_, is_euclidean_)),
        theta_(c_.size()),
        arranged_(c_.size()) {}

  /// The projector has just projected `point` to `x`.
  void find_row(std::size_t row, ConstVector point, ConstVector x) {
    first_ = row * x.size();
    point_ = point;
    x_ = x;
    if (is_primal_) {
      std::ranges::transform(point, theta_.begin(), [&](double z) {
        return z > domain_.lower ? phi_.gradient(z) : -HUGE_VAL;
      });
    } else {
      std::ranges::copy(point, theta_.begin());
    }
    if (is_signed_) {
      std::ranges::transform(theta_, theta_.begin(), [](double theta) { return std::abs(theta); });
    }
    const auto open = static_cast<std::size_t>(
        std::ranges::count_if(theta_, [](double theta) { return theta > -HUGE_VAL; }));
    jacobian_.unmasked_counts[row] = static_cast<std::uint32_t>(open);
    if (needs_no_order_ && open == x.size()) {
      find_threshold_blocks();
      return;
    }
    order_ = projector_.known_order();
    if (order_.empty()) {
      sort_with_masks_last(open);
    }
    find_blocks(open);
    for (std::size_t rank = open; rank < x.size(); ++rank) {
      place(rank, open, 1 / static_cast<double>(x.size() - open), 0);
    }
  }

private:
  /// Where y may lie, given the rounding of x.
  struct Interval {
    double low = -HUGE_VAL;
    double high = HUGE_VAL;
  };

  double size_of(std::uint32_t item) const { return is_signed_ ? std::abs(x_[item]) : x_[item]; }

  double curvature(double u) const {
    if (is_euclidean_) {
      return 1;
    }
    if (u <= domain_.lower || u >= domain_.upper) {
      return HUGE_VAL;
    }
    if (const double known = phi_.curvature(u); !std::isnan(known)) {
      return known;
    }
    const double room =
        std::min({u - domain_.lower, domain_.upper - u, std::abs(u) + c_.front() - c_.back()});
    // A central difference errs least at a step near ∛ε of its scale.
    const double above = u + 1e-5 * room;
    const double below = u - 1e-5 * room;
    return above > below ? (phi_.gradient(above) - phi_.gradient(below)) / (above - below)
                         : HUGE_VAL;
  }

  /// That of y + `base`. A base near θ keeps a large common θ from costing digits.
  [[gnu::always_inline]] Interval dual_value(std::uint32_t item, double base) const {
    const double x = size_of(item);
    const double level = is_euclidean_ ? x : phi_.gradient(x);
    const double drop = base - theta_[item];
    const double size = std::abs(x) + offset_;
    // What x is off by, carried through ∇φ, and a few roundings of θ.
    const double error =
        precision_ * (std::abs(level) + (is_euclidean_ || size == 0 ? size : curvature(x) * size)) +
        1e-15 * (std::abs(drop) + (is_primal_ ? std::abs(base) : 0));
    return std::isfinite(error) ? Interval{level + drop - error, level + drop + error} : Interval();
  }

  void sort_with_masks_last(std::size_t open) {
    double least = HUGE_VAL;
    for (std::size_t i = 0; open < theta_.size() && i < theta_.size(); ++i) {
      least = theta_[i] > -HUGE_VAL ? std::min(least, theta_[i]) : least;
    }
    std::replace(theta_.begin(), theta_.end(), -HUGE_VAL,
                 std::nextafter(least, -std::numeric_limits<double>::max()));
    WorkCounts uncounted;
    order_ = projector_.sort(theta_, uncounted);
  }

  /// One block holds the items between the least and the greatest weight, and the others are
  /// clamped. On a simplex none is clamped from above, and at the domain's end none from below.
  void find_threshold_blocks() {
    std::size_t begin = 0;
    const double top = is_simplex_ ? HUGE_VAL : c_.front();
    const double bottom = c_.back() == domain_.lower ? -HUGE_VAL : c_.back();
    std::size_t at_bottom = 0;
    for (const double x : x_) {
      begin += x >= top ? 1 : 0;
      at_bottom += static_cast<std::size_t>(x < top) & static_cast<std::size_t>(x <= bottom);
    }
    const std::size_t end = x_.size() - at_bottom;
    // Without branches, which a dense answer would mispredict.
    std::size_t high = 0;
    std::size_t middle = begin;
    std::size_t low = end;
    for (std::uint32_t item = 0; item < x_.size(); ++item) {
      const auto is_high = static_cast<std::size_t>(x_[item] >= top);
      const auto is_low = static_cast<std::size_t>(x_[item] <= bottom) & (1 - is_high);
      arranged_[middle + is_high * (high - middle) + is_low * (low - middle)] = item;
      high += is_high;
      low += is_low;
      middle += 1 - is_high - is_low;
    }
    order_ = arranged_;
    pin(0, begin);
    settle(begin, end);
    pin(end, x_.size());
  }

  void find_blocks(std::size_t open) {
    std::size_t begin = 0;
    double base = theta_[order_[0]];
    double highest = HUGE_VAL;
    double slack = 0;
    double size = 0;
    for (std::size_t rank = 0; rank < open; ++rank) {
      const std::uint32_t item = order_[rank];
      Interval y = dual_value(item, base);
      // The slack adds up the errors of all the block's x, so its margin is far above `precision_`.
      if (y.low > highest && slack <= 1e-7 * size) {
        settle(begin, rank);
        begin = rank;
        base = theta_[item];
        y = dual_value(item, base);
        highest = HUGE_VAL;
        slack = size = 0;
      }
      highest = std::min(highest, y.high);
      slack += c_[rank] - size_of(item);
      size += std::abs(c_[rank]) + offset_;
    }
    if (is_signed_ && highest >= base && c_[begin] > 0) {
      release(begin);
    } else {
      settle(begin, open);
    }
  }

  void place(std::size_t rank, std::size_t block, double share, double gain) {
    const std::uint32_t item = order_[rank];
    jacobian_.block_of_rank[first_ + rank] = jacobian_.block_of_item[first_ + item] =
        static_cast<std::uint32_t>(block);
    if (!jacobian_.shares.empty()) {
      jacobian_.shares[first_ + item] = is_signed_ ? std::copysign(share, point_[item]) : share;
      jacobian_.gains[first_ + item] = gain;
    }
  }

  /// Each of these items is at its weight, and does not move with θ.
  void pin(std::size_t begin, std::size_t end) {
    for (std::size_t rank = begin; rank < end; ++rank) {
      place(rank, rank, 1, 0);
    }
  }

  /// Capped, so that a block's total stays finite where φ″ is 0.
  double slope_at(std::size_t rank) const {
    return std::min(1 / curvature(size_of(order_[rank])), 1e150);
  }

  [[gnu::always_inline]] void settle(std::size_t begin, std::size_t end) {
    // At the kink where an item just reaches 0, take the side on which it stays there.
    for (; end > begin && domain_.lower < 0 && c_[end - 1] == 0 && x_[order_[end - 1]] == 0;
         --end) {
      pin(end - 1, end);
    }
    if (begin == end || c_[begin] == c_[end - 1]) {
      pin(begin, end);
      return;
    }
    if (is_euclidean_) {
      const double share = 1 / static_cast<double>(end - begin);
      for (std::size_t rank = begin; rank < end; ++rank) {
        place(rank, begin, share, 1);
      }
      return;
    }
    share_by_slopes(begin, end);
  }

  void share_by_slopes(std::size_t begin, std::size_t end) {
    double total = 0;
    for (std::size_t rank = begin; rank < end; ++rank) {
      total += jacobian_.gains[first_ + order_[rank]] = slope_at(rank);
    }
    for (std::size_t rank = begin; rank < end; ++rank) {
      const double slope = jacobian_.gains[first_ + order_[rank]];
      place(rank, begin, total > 0 ? slope / total : 1 / static_cast<double>(end - begin),
            is_primal_ && slope > 0 ? slope * curvature(point_[order_[rank]]) : slope);
    }
  }

  void release(std::size_t begin) {
    for (std::size_t rank = begin; rank < c_.size(); ++rank) {
      place(rank, c_.size(), 0, is_primal_ ? 1 : slope_at(rank));
    }
  }

  JacobianOutput jacobian_;
  Projector& projector_;
  const Divergence& phi_;
  Divergence::Domain domain_;
  ConstVector c_;
  bool is_signed_;
  bool is_euclidean_;
  bool is_primal_;
  bool is_simplex_;
  bool needs_no_order_;
  /// Beside x itself, the size of the numbers that x was computed from.
  double offset_;
  double precision_;

  std::size_t first_ = 0;
  ConstVector point_;
  ConstVector x_;
  Order order_;
  std::vector<double> theta_;
  std::vector<std::uint32_t> arranged_;
};

bool blocks_say_all(const Projector& projector) {
  return !projector.polytope().is_signed() &&
         inverse_gradient_of(projector.divergence()).kind == InverseGradient::Kind::linear;
}

template <class Real>
void find_jacobian(Projector& projector, std::span<const Real> points, std::span<Real> xs,
                   Space space, const JacobianOutput& jacobian) {
  const std::size_t items = jacobian.items;
  require_size("the results", xs.size(), points.size());
  const std::less<> is_before;
  if (points.size() % items != 0 || (is_before(points.data(), xs.data() + xs.size()) &&
                                     is_before(xs.data(), points.data() + points.size()))) {
    throw InputError("a Jacobian needs whole rows of " + std::to_string(items) +
                     " items, and results that do not overlap them");
  }
  BlockFinder finder(jacobian, projector, space);
  std::vector<double> point(items);
  std::vector<double> x(items);
  for (std::size_t first = 0, row = 0; first < points.size(); first += items, ++row) {
    std::ranges::copy(points.subspan(first, items), point.begin());
    try {
      projector.project(point, x, space);
    } catch (const InputError& error) {
      throw points.size() == items
          ? error
          : InputError("row " + std::to_string(row + 1) + ": " + error.what());
    }
    finder.find_row(row, point, x);
    std::ranges::transform(x, &xs[first], [](double entry) { return static_cast<Real>(entry); });
  }
}

template void find_jacobian(Projector&, ConstVector, Vector, Space, const JacobianOutput&);
template void find_jacobian(Projector&, std::span<const float>, std::span<float>, Space,
                            const JacobianOutput&);

}  // namespace permulearn::detail
