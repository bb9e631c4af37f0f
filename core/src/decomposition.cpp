// Carathéodory's construction. The rest r of the point lies in m·P, where m is the weight not yet
// given out, and on a face that cuts the ranks into blocks. Take the vertex v of that face that is
// ordered like r, and remove as much of it as leaves r − αv in (m − α)·P. Some set S of a block's
// items then holds all that the block's first |S| weights allow, and so splits the block. That can
// happen n − 1 times, and then one vertex is left.
//
// A set S allows α up to (m·C − r(S)) / (C − v(S)), where C sums those first weights. The least
// such ratio is found by Dinkelbach's method: at the present α, the most violated set is a head of
// the sorted r − αv, and its ratio is the next α. Nothing is divided by m, so rounding does not
// grow.
#include "permulearn/core/decomposition.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

#include "permulearn/core/detail/ranking.hpp"
#include "permulearn/core/detail/resources.hpp"

namespace permulearn {
namespace {

class Decomposer {
public:
  Decomposer(const Polytope& polytope, ConstVector x)
      : c_(polytope.weights()),
        rest_(x.begin(), x.end()),
        vertex_(x.size()),
        items_(x.size()),
        ends_{x.size()} {
    std::iota(items_.begin(), items_.end(), 0);
  }

  std::vector<WeightedVertex> run() {
    std::vector<WeightedVertex> found;
    while (left_ > 0) {
      sort_blocks(0);
      for (std::size_t rank = 0; rank < items_.size(); ++rank) {
        vertex_[items_[rank]] = c_[rank];
      }
      const double weight = split_at_most_weight();
      for (std::size_t item = 0; item < rest_.size(); ++item) {
        rest_[item] -= weight * vertex_[item];
      }
      left_ -= weight;
      if (weight > 0) {
        found.push_back({weight, vertex_});
      }
    }
    return found;
  }

private:
  struct Limit {
    double weight;
    std::size_t cut;
  };

  void sort_blocks(double weight) {
    auto begin = items_.begin();
    for (const std::size_t end : ends_) {
      const auto last = items_.begin() + static_cast<std::ptrdiff_t>(end);
      std::stable_sort(begin, last, [&](std::size_t a, std::size_t b) {
        return rest_[a] - weight * vertex_[a] > rest_[b] - weight * vertex_[b];
      });
      begin = last;
    }
  }

  /// The limit of the set that taking `weight` violates most, beyond rounding.
  std::optional<Limit> most_violated(double weight) const {
    // For each item of a set: a few roundings of the largest weight.
    const double rounding = 1e-15 * std::max(c_.front(), -c_.back());
    std::optional<Limit> limit;
    double worst = 0;
    std::size_t begin = 0;
    for (const std::size_t end : ends_) {
      double room = 0;
      double use = 0;
      for (std::size_t rank = begin; rank + 1 < end; ++rank) {
        room += left_ * c_[rank] - rest_[items_[rank]];
        use += c_[rank] - vertex_[items_[rank]];
        const double excess =
            weight * use - std::max(room, 0.0) - rounding * static_cast<double>(rank + 1 - begin);
        if (excess > worst) {
          worst = excess;
          limit = {std::max(room, 0.0) / use, rank + 1};
        }
      }
      begin = end;
    }
    return limit;
  }

  /// Returns the most weight that the vertex can take, and splits the block that stops it.
  double split_at_most_weight() {
    Limit limit{left_, 0};
    std::vector<std::size_t> tight_order;
    for (;;) {
      sort_blocks(limit.weight);
      const std::optional<Limit> tighter = most_violated(limit.weight);
      if (!tighter || !(tighter->weight < limit.weight)) {
        break;
      }
      limit = *tighter;
      tight_order = items_;
    }
    if (limit.cut > 0) {
      items_ = std::move(tight_order);
      ends_.insert(std::ranges::upper_bound(ends_, limit.cut), limit.cut);
    }
    return limit.weight;
  }

  ConstVector c_;
  std::vector<double> rest_;
  double left_ = 1;
  std::vector<double> vertex_;
  std::vector<std::size_t> items_;  ///< By rank, as far as the blocks settle that.
  std::vector<std::size_t> ends_;
};

}  // namespace

std::vector<WeightedVertex> decompose(const Polytope& polytope, ConstVector x) {
  detail::require_mean(polytope, x);
  const auto n = static_cast<double>(x.size());
  detail::require_memory(16 * n * n,
                         "listing the vertices of " + std::to_string(x.size()) + " items",
                         "draw vertices with the sampler instead");
  return Decomposer(polytope, x).run();
}

}  // namespace permulearn
