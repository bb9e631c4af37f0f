// PAV that sorts only the items outside a large block. Where one block holds most of the items,
// that saves most of the sort.
#include "backends/built_in_backend.hpp"
#include "blocks/large_block_finder.hpp"
#include "blocks/pav/pav.hpp"

namespace permulearn::detail {
namespace {

/// Masks can leave too few items to be worth a histogram. The number was chosen.
constexpr std::size_t fewest_unmasked = 1000;

class LargeBlockPav final : public RankingBackend {
public:
  LargeBlockPav(const Polytope& polytope, const Divergence& divergence, bool warm_start)
      : RankingBackend(polytope, divergence, RankedItems::Plan::sorted, warm_start),
        pav_(pooling_, ranked_, blocks_),
        finder_(pooling_),
        seeks_large_block_(pav_.has_kernel() && pooling_.interior().size() == pooling_.items()),
        others_(polytope.items()),
        other_theta_(polytope.items()) {}

  std::string method() const override { return ran_.name("core_pav"); }

  void solve(ConstVector theta, Extent extent, Vector x) override {
    const std::optional<LargeBlock> large =
        seeks_large_block_ && theta.size() >= fewest_unmasked
            ? finder_.find(theta, others_.data(), other_theta_.data())
            : std::nullopt;
    has_gap_ = large.has_value();
    (large ? ran_.has_run_own : ran_.has_run_pav) = true;
    if (large) {
      solve_around(*large, theta, x);
    } else {
      RankingBackend::solve(theta, extent, x);
    }
  }

  // A caller that wants the order, or the dual point, is a learner, and will want it every
  // round. It needs the whole sort, and that can start warm.
  Order order() override {
    seeks_large_block_ = false;
    return has_gap_ ? Order() : ranked_.order();
  }
  bool mirror_image(ConstVector theta, Vector mirror) override {
    seeks_large_block_ = false;
    if (has_gap_) {
      project(theta, {other_theta_.data(), theta.size()});
    }
    return RankingBackend::mirror_image(theta, mirror);
  }

  void keep_state(StateKeeper& state) override {
    state.keep("large_block.is_sought", seeks_large_block_);
  }

private:
  void find_blocks(Extent /*extent*/) override { pav_.solve(ranked_.all()); }

  void solve_around(const LargeBlock& large, ConstVector theta, Vector x) {
    const std::size_t n = theta.size();
    ranked_.arrange_around(large.ranks, {other_theta_.data(), n - large.ranks.size()},
                           others_.data());
    blocks_.reset_around(large.ranks);
    if (large.ranks.begin > 0) {
      pav_.solve({0, large.ranks.begin});
    }
    const std::size_t head_blocks = blocks_.all().size();
    if (large.ranks.end < n) {
      pav_.solve({large.ranks.end, n});
    }
    const Range block = grow(large, head_blocks);

    const MeanItem mean = pooling_.pool(
        pooling_.pool(large.mean,
                      pooling_.mean_item(ranked_.theta(), {block.begin, large.ranks.begin})),
        pooling_.mean_item(ranked_.theta(), {large.ranks.end, block.end}));
    const double* c = pooling_.weights();
    work.evaluations += n;
    work.pools += large.ranks.size() - 1;
    pooling_.kernels.values(pooling_.g(), theta.data(), n, pooling_.pooled_value(mean, block),
                            c[block.end - 1], c[block.begin], x.data());
    blocks_.write_x(x, {0, block.begin});
    blocks_.write_x(x, {block.end, n});
  }

  /// Pools the large block with its neighbours until neither violates. Of the blocks, the first
  /// `left` lie before it.
  Range grow(LargeBlock large, std::size_t left) {
    const std::vector<Block>& blocks = blocks_.all();
    const double* theta = ranked_.theta();
    const auto lone = [&](std::size_t rank) {
      return Block{{rank, rank + 1}, pooling_.single_value(rank, theta[rank])};
    };
    Range& ranks = large.ranks;
    for (std::size_t right = left;;) {
      const DoubleDouble value = pooling_.pooled_value(large.mean, ranks);
      Range joined;
      if (ranks.begin > 0) {
        const bool is_pooled = left > 0 && blocks[left - 1].range.end == ranks.begin;
        const Block before = is_pooled ? blocks[left - 1] : lone(ranks.begin - 1);
        if (blocks_.value_of(before) > value) {
          joined = before.range;
          left -= is_pooled ? 1 : 0;
        }
      }
      if (joined.empty() && ranks.end < ranked_.all().end) {
        const bool is_pooled = right < blocks.size() && blocks[right].range.begin == ranks.end;
        const Block after = is_pooled ? blocks[right] : lone(ranks.end);
        if (value > blocks_.value_of(after)) {
          joined = after.range;
          right += is_pooled ? 1 : 0;
        }
      }
      if (joined.empty()) {
        return ranks;
      }
      ++work.pools;
      large.mean = pooling_.pool(large.mean, pooling_.mean_item(theta, joined));
      ranks = {std::min(ranks.begin, joined.begin), std::max(ranks.end, joined.end)};
    }
  }

  Pav pav_;
  LargeBlockFinder finder_;
  bool seeks_large_block_;
  MethodOrPav ran_;
  bool has_gap_ = false;
  Buffer<std::uint32_t> others_;
  Buffer<double> other_theta_;
};

}  // namespace

std::unique_ptr<Backend> make_large_block_pav(const Polytope& polytope,
                                              const Divergence& divergence, bool warm_start) {
  return std::make_unique<LargeBlockPav>(polytope, divergence, warm_start);
}

}  // namespace permulearn::detail
