// PAV that sorts only the items outside a core. Where one block holds most of the items, that
// saves most of the sort.
#include "backends/methods.hpp"
#include "blocks/core_finder.hpp"
#include "blocks/pav/pav.hpp"

namespace permulearn::detail {
namespace {

class CorePav final : public ArrangingMethod {
public:
  CorePav(const Polytope& polytope, const Divergence& divergence, bool warm_start)
      : ArrangingMethod(polytope, divergence, Arrangement::Plan::sorted, warm_start),
        pav_(problem_, arrangement_),
        finder_(problem_),
        seeks_core_(pav_.has_kernel() && problem_.interior().size() == problem_.items()),
        others_(polytope.items()),
        other_theta_(polytope.items()) {}

  std::string method() const override { return "core_pav"; }

  void solve(ConstVector theta, Extent extent, Vector x) override {
    const std::optional<Core> core = seeks_core_ && theta.size() >= 1000
                                         ? finder_.find(theta, others_.data(), other_theta_.data())
                                         : std::nullopt;
    has_gap_ = core.has_value();
    if (core) {
      solve_around(*core, theta, x);
    } else {
      ArrangingMethod::solve(theta, extent, x);
    }
  }

  // A caller that wants the order, or the mirror image, is a learner, and will want it every
  // round. It needs the whole sort, and that can start warm.
  Order order() override {
    seeks_core_ = false;
    return has_gap_ ? Order() : arrangement_.order();
  }
  bool mirror_image(ConstVector theta, Vector mirror) override {
    seeks_core_ = false;
    if (has_gap_) {
      project(theta, {other_theta_.data(), theta.size()});
    }
    return ArrangingMethod::mirror_image(theta, mirror);
  }

private:
  void find_blocks(Extent /*extent*/) override { pav_.solve(arrangement_.all()); }

  void solve_around(const Core& core, ConstVector theta, Vector x) {
    const std::size_t n = theta.size();
    arrangement_.arrange_around(core.ranks, {other_theta_.data(), n - core.ranks.size()},
                                others_.data());
    if (core.ranks.begin > 0) {
      pav_.solve({0, core.ranks.begin});
    }
    const std::size_t head_blocks = arrangement_.blocks().size();
    if (core.ranks.end < n) {
      pav_.solve({core.ranks.end, n});
    }
    const Range block = grow(core, head_blocks);

    const MeanItem mean = problem_.pool(
        problem_.pool(core.mean,
                      problem_.mean_item(arrangement_.theta(), {block.begin, core.ranks.begin})),
        problem_.mean_item(arrangement_.theta(), {core.ranks.end, block.end}));
    const double* c = problem_.weights();
    work.evaluations += n;
    work.pools += core.ranks.size();
    problem_.kernels.values(problem_.g(), theta.data(), n, problem_.pooled_value(mean, block),
                            c[block.end - 1], c[block.begin], x.data());
    arrangement_.write_x(x, {0, block.begin});
    arrangement_.write_x(x, {block.end, n});
  }

  /// Pools the core with its neighbours until neither violates. Of the blocks, the first `left`
  /// lie before it.
  Range grow(Core core, std::size_t left) {
    const std::vector<Block>& blocks = arrangement_.blocks();
    const double* theta = arrangement_.theta();
    const auto lone = [&](std::size_t rank) {
      return Block{{rank, rank + 1}, problem_.single_value(rank, theta[rank])};
    };
    Range& ranks = core.ranks;
    for (std::size_t right = left;;) {
      const DoubleDouble value = problem_.pooled_value(core.mean, ranks);
      Range joined;
      if (ranks.begin > 0) {
        const bool is_pooled = left > 0 && blocks[left - 1].range.end == ranks.begin;
        const Block before = is_pooled ? blocks[left - 1] : lone(ranks.begin - 1);
        if (arrangement_.value_of(before) > value) {
          joined = before.range;
          left -= is_pooled ? 1 : 0;
        }
      }
      if (joined.empty() && ranks.end < arrangement_.all().end) {
        const bool is_pooled = right < blocks.size() && blocks[right].range.begin == ranks.end;
        const Block after = is_pooled ? blocks[right] : lone(ranks.end);
        if (value > arrangement_.value_of(after)) {
          joined = after.range;
          right += is_pooled ? 1 : 0;
        }
      }
      if (joined.empty()) {
        return ranks;
      }
      core.mean = problem_.pool(core.mean, problem_.mean_item(theta, joined));
      ranks = {std::min(ranks.begin, joined.begin), std::max(ranks.end, joined.end)};
    }
  }

  Pav pav_;
  CoreFinder finder_;
  bool seeks_core_;
  bool has_gap_ = false;
  Buffer<std::uint32_t> others_;
  Buffer<double> other_theta_;
};

}  // namespace

std::unique_ptr<Backend> make_core_pav(const Polytope& polytope, const Divergence& divergence,
                                       bool warm_start) {
  return std::make_unique<CorePav>(polytope, divergence, warm_start);
}

}  // namespace permulearn::detail
