// PAV for the Euclidean and entropy divergences, in vectors.
//
// Under both, a piece's pooled value rises with a ratio N/D of two sums over its ranks: Σ(c − θ)
// over its size, or Σc over Σe^θ. Keep at each boundary the sums over all ranks after it. A piece's
// N and D are then differences of its two boundaries, two neighbours violate if N·D′ > N′·D, and to
// pool them is to delete the boundary between them, which changes no other entry.
//
// A pass tests every boundary at once and packs those that stay. That is a valid series of PAV's
// steps: in a chain of falling values, a pool's value lies between those of its parts, so the pool
// still violates the next piece. Passes repeat while they delete enough to pay, which keeps their
// total cost linear, and the stack finishes what is left.
#include "blocks/pav/pav_kernels.hpp"

#include "blocks/pav/pool_stack.hpp"
#include "blocks/pav/ratio_models.hpp"
#include "numeric/double_double.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "blocks/pav/pav_kernels.simd.cpp"
#include <hwy/foreach_target.h>

#include "permulearn/core/detail/exponential-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace permulearn::detail::HWY_NAMESPACE {
namespace {

/// Sums within a chunk decide what is pooled, so its length bounds their rounding error.
constexpr std::size_t chunk = 256;
/// Chosen for speed, as is the one violation in eight from which `pool_chunks` takes passes.
constexpr std::size_t fewest_for_passes = 24;
using ChunkArray = std::array<double, chunk + 3 * lanes>;

HWY_INLINE Mask violates_at(const double* theta, const double* levels, std::size_t i) {
  const Vec level_drop = hn::Sub(load(levels + i - 1), load(levels + i));
  return hn::Not(hn::Le(level_drop, hn::Sub(load(theta + i - 1), load(theta + i))));
}

std::size_t list_violations(const double* theta, const double* levels, std::size_t begin,
                            std::size_t end, std::uint32_t* ranks) {
  return list_places(begin + 1, end, ranks, [&](std::size_t i) PERMULEARN_INLINED {
    return violates_at(theta, levels, i);
  });
}

/// The models, with what the vector passes need.
struct Euclidean : EuclideanModel {
  static constexpr bool counts_ranks = true;
  double weight_span;

  /// A wide gap in θ would swamp the chunk's sums.
  HWY_INLINE bool suits_passes(std::size_t first, std::size_t end) const {
    return theta[first] - theta[end - 1] <= 4 * weight_span;
  }
  HWY_INLINE Vec numerators(std::size_t first, std::size_t rank, std::size_t count) const {
    return terms(first, c[first], rank, count);
  }
  /// (cᵢ − weight) − (θᵢ − θ at `first`).
  HWY_INLINE Vec terms(std::size_t first, double weight, std::size_t rank,
                       std::size_t count) const {
    return hn::Sub(hn::Sub(load_up_to(c + rank, count, weight), splat(weight)),
                   hn::Sub(load_up_to(theta + rank, count, theta[first]), splat(theta[first])));
  }
  HWY_INLINE RatioPiece piece(std::size_t first, std::uint32_t begin, std::uint32_t end,
                              double numerator, double size) const {
    return {begin, end, theta[first], numerator + size * c[first], size};
  }
};

struct Entropy : EntropyModel {
  static constexpr bool counts_ranks = false;

  HWY_INLINE static bool suits_passes(std::size_t /*first*/, std::size_t /*end*/) { return true; }
  HWY_INLINE Vec numerators(std::size_t /*first*/, std::size_t rank, std::size_t count) const {
    return hn::Sub(load_up_to(c + rank, count, base), splat(base));
  }
  HWY_INLINE static RatioPiece piece(std::size_t /*first*/, std::uint32_t begin, std::uint32_t end,
                                     double numerator, double denominator) {
    return {begin, end, 0, numerator, denominator};
  }
};

/// sums[i] = terms i, …, count − 1 added up, and sums[count] = 0. Terms that fall, as entropy's do,
/// keep their relative accuracy in the differences of such sums.
template <class Terms>
HWY_INLINE void suffix_sums(std::size_t count, double* sums, const Terms& terms) {
  Vec carried = splat(0);
  sums[count] = 0;
  for (std::size_t i = (count + lanes - 1) / lanes * lanes; i > 0;) {
    i -= lanes;
    const Vec v = sums_to_last_lane(terms(i, count - i));
    store(hn::Add(v, carried), sums + i);
    carried = hn::Add(carried, splat(hn::GetLane(v)));
  }
}

/// The boundaries between a chunk's pieces, each with the sums over the ranks after it.
struct Boundaries {
  ChunkArray ranks_after;
  ChunkArray numerators;
  ChunkArray denominators;
};

/// Drops every boundary whose two pieces violate. Returns the number of pieces left.
template <bool counts_ranks>
HWY_INLINE std::size_t pool_pass(const Boundaries& from, std::size_t pieces, Boundaries& to) {
  const double* denominators = counts_ranks ? from.ranks_after.data() : from.denominators.data();
  to.ranks_after[0] = from.ranks_after[0];
  to.numerators[0] = from.numerators[0];
  to.denominators[0] = denominators[0];
  std::size_t kept = 1;
  for (std::size_t i = 1; i < pieces; i += lanes) {
    const Vec n = load(&from.numerators[i]);
    const Vec d = load(denominators + i);
    const Vec left =
        hn::Mul(hn::Sub(load(&from.numerators[i - 1]), n), hn::Sub(d, load(denominators + i + 1)));
    const Vec right =
        hn::Mul(hn::Sub(n, load(&from.numerators[i + 1])), hn::Sub(load(denominators + i - 1), d));
    Mask stays = hn::Le(left, right);
    if (i + lanes > pieces) {
      stays = hn::And(stays, first_lanes(pieces - i));
    }
    store_packed(n, stays, &to.numerators[kept]);
    store_packed(load(&from.ranks_after[i]), stays, &to.ranks_after[kept]);
    if constexpr (!counts_ranks) {
      store_packed(d, stays, &to.denominators[kept]);
    }
    kept += count_true(stays);
  }
  store(splat(0), &to.ranks_after[kept]);
  store(splat(0), &to.numerators[kept]);
  store(splat(0), &to.denominators[kept]);
  return kept;
}

/// Pools [first, end) by passes, and writes its first piece and its pooled ones to `seeds`.
template <class Model>
HWY_INLINE std::size_t seed_by_passes(const Model& model, std::size_t first, std::size_t end,
                                      RatioPiece* seeds, WorkCounts& work) {
  std::array<Boundaries, 2> both;
  Boundaries* now = both.data();
  Boundaries* next = now + 1;
  std::size_t pieces = end - first;
  for (std::size_t i = 0; i <= pieces + lanes; i += lanes) {
    store(hn::Sub(splat(static_cast<double>(pieces) - static_cast<double>(i)),
                  hn::Iota(Doubles(), 0)),
          &now->ranks_after[i]);
  }
  store(splat(0), &now->numerators[pieces]);
  store(splat(0), &now->denominators[pieces]);
  suffix_sums(pieces, now->numerators.data(),
              [&](std::size_t i, std::size_t rest)
                  PERMULEARN_INLINED { return model.numerators(first, first + i, rest); });
  if constexpr (!Model::counts_ranks) {
    suffix_sums(pieces, now->denominators.data(),
                [&](std::size_t i, std::size_t rest)
                    PERMULEARN_INLINED { return load_up_to(model.z + first + i, rest, 0); });
  }
  // A pass pays while it saves the stack one pool for every few vectors.
  for (std::size_t before = 2 * chunk; (before - pieces) * 4 * lanes > pieces + 4 * lanes;) {
    before = pieces;
    pieces = pool_pass<Model::counts_ranks>(*now, pieces, *next);
    std::swap(now, next);
    work.visits += before - 1;
    work.pools += before - pieces;
  }

  const ChunkArray& after = now->ranks_after;
  const ChunkArray& denominators = Model::counts_ranks ? after : now->denominators;
  std::array<std::uint32_t, chunk> pooled;
  pooled[0] = 0;
  const std::size_t count =
      1 + list_places(1, pieces, &pooled[1], [&](std::size_t i) PERMULEARN_INLINED {
        return hn::Gt(hn::Sub(load(&after[i]), load(&after[i + 1])), splat(1));
      });
  for (std::size_t seed = 0; seed < count; ++seed) {
    const std::size_t i = pooled[seed];
    const auto last = static_cast<std::uint32_t>(end);
    seeds[seed] = model.piece(first, last - static_cast<std::uint32_t>(after[i]),
                              last - static_cast<std::uint32_t>(after[i + 1]),
                              now->numerators[i] - now->numerators[i + 1],
                              denominators[i] - denominators[i + 1]);
  }
  return count;
}

template <class Model>
HWY_INLINE void pool_chunks(const Model& model, const PavTask& task, std::size_t stop,
                            PoolStack<Model>& stack) {
  std::array<std::uint32_t, chunk> ranks;
  std::array<RatioPiece, chunk + 1> seeds;
  for (std::size_t first = task.begin; first < stop; first += chunk) {
    const std::size_t end = std::min(first + chunk, stop);
    // The first vectors tell whether violations are dense.
    std::size_t sampled = 0;
    const std::size_t sample_end = std::min(end, first + 64);
    const bool may_pass = lanes > 1 && end - first >= fewest_for_passes;
    for (std::size_t i = first + 1; may_pass && i + lanes <= sample_end + 1; i += lanes) {
      sampled += count_true(violates_at(task.theta, task.levels, i));
    }
    stack.work.evaluations += end - first;  // Either way, each rank's own value is taken once.
    std::size_t count = 0;
    if (sampled * 8 > sample_end - first && model.suits_passes(first, end)) {
      count = seed_by_passes(model, first, end, seeds.data(), stack.work);
    } else {
      ranks[0] = static_cast<std::uint32_t>(first);
      count = 1 + list_violations(task.theta, task.levels, first, end, &ranks[1]);
      stack.work.visits += end - first - 1;
      for (std::size_t seed = 0; seed < count; ++seed) {
        seeds[seed] = model.single(ranks[seed]);
      }
    }
    seeds[count].begin = static_cast<std::uint32_t>(end);
    for (std::size_t seed = 0; seed < count; ++seed) {
      stack.add(seeds[seed], seeds[seed + 1].begin);
    }
  }
}

/// Σ terms(rank, ranks left) over [begin, end), in chunks so that rounding does not grow with n.
template <class Terms>
HWY_INLINE double sum_over(std::size_t begin, std::size_t end, const Terms& terms) {
  if (end - begin <= lanes) {
    return lane_sum(terms(begin, end - begin));
  }
  Vec total = splat(0);
  for (std::size_t first = begin; first < end; first += 4 * chunk) {
    Vec part = splat(0);
    for (std::size_t i = first; i < std::min(end, first + 4 * chunk); i += lanes) {
      part = hn::Add(part, terms(i, end - i));
    }
    total = hn::Add(total, part);
  }
  return lane_sum(total);
}

/// A learner's blocks are many and short, and their sizes are no pattern that a branch could learn.
/// So two whole vectors serve any of them, where the task has that many ranks left.
struct ShortBlock {
  std::size_t first;
  Mask lower;
  Mask upper;

  HWY_INLINE static bool fits(const RatioPiece& block, const PavTask& task) {
    return block.end <= block.begin + 2 * lanes && block.begin + 2 * lanes <= task.end;
  }
  HWY_INLINE explicit ShortBlock(const RatioPiece& block)
      : first(block.begin),
        lower(hn::RebindMask(Doubles(), hn::Lt(hn::Iota(Longs(), 0), size_of(block)))),
        upper(hn::RebindMask(Doubles(), hn::Lt(hn::Iota(Longs(), lanes), size_of(block)))) {}
  HWY_INLINE static hn::Vec<Longs> size_of(const RatioPiece& block) {
    return hn::Set(Longs(), block.end - block.begin);
  }

  template <class Terms>
  HWY_INLINE double sum(const Terms& terms) const {
    return lane_sum(hn::Add(hn::IfThenElseZero(lower, terms(first, lanes)),
                            hn::IfThenElseZero(upper, terms(first + lanes, lanes))));
  }
  /// The ranks after the block get their weights, so later blocks must be written later.
  template <class Function>
  HWY_INLINE void write(const double* from, const PavTask& task, const Function& function) const {
    const std::size_t second = first + lanes;
    store(hn::IfThenElse(lower, function(load(from + first)), load(task.c + first)),
          task.x + first);
    store(hn::IfThenElse(upper, function(load(from + second)), load(task.c + second)),
          task.x + second);
  }
};

template <class Terms>
HWY_INLINE double block_sum(const RatioPiece& block, const PavTask& task, const Terms& terms) {
  return ShortBlock::fits(block, task) ? ShortBlock(block).sum(terms)
                                       : sum_over(block.begin, block.end, terms);
}

/// xᵢ = function(fromᵢ) over the block.
template <class Function>
HWY_INLINE void write_block(const RatioPiece& block, const PavTask& task, const double* from,
                            const Function& function) {
  if (ShortBlock::fits(block, task)) {
    ShortBlock(block).write(from, task, function);
  } else {
    transform(from + block.begin, block.end - block.begin, task.x + block.begin, function);
  }
}

std::size_t euclidean(const PavTask& task) {
  const Euclidean model{{task.theta, task.c}, task.c[task.begin] - task.c[task.end - 1]};
  PoolStack stack(model, task.pieces, task.begin);
  pool_chunks(model, task, task.end, stack);
  // The stack's sums only chose the blocks. Each block's own are taken afresh.
  for (const RatioPiece& block : stack) {
    const std::size_t first = block.begin;
    const double least = task.c[block.end - 1];  // From here, no term is negative to cancel.
    const double sum =
        block_sum(block, task, [&](std::size_t i, std::size_t rest) PERMULEARN_INLINED {
          return model.terms(first, least, i, rest);
        });
    const Vec head = splat(task.theta[first]);
    const Vec head_x = splat(least + sum / block.denominator);
    write_block(block, task, task.theta, [&](Vec theta) PERMULEARN_INLINED {
      return hn::Add(hn::Sub(theta, head), head_x);
    });
    task.work->evaluations += block.end - first;
  }
  *task.work += stack.work;
  return static_cast<std::size_t>(stack.end() - stack.begin());
}

std::size_t entropy(const PavTask& task) {
  const auto take_powers = [&](std::size_t begin, std::size_t end) PERMULEARN_INLINED {
    task.work->evaluations += end - begin;
    const Vec top = splat(task.theta[begin]);
    transform(task.theta + begin, end - begin, task.z + begin,
              [&](Vec theta) PERMULEARN_INLINED { return exponential(hn::Sub(theta, top)); });
  };
  const auto powers = [&](std::size_t i, std::size_t rest)
                          PERMULEARN_INLINED { return load_up_to(task.z + i, rest, 0); };
  take_powers(task.begin, task.end);
  const Entropy model{{task.z, task.c, task.base}};
  PoolStack stack(model, task.pieces, task.begin);
  if (task.interior_end < task.end) {
    // Ranks at the domain's end have the value −∞, so they all join the rank before them.
    const std::size_t last = task.interior_end - 1;
    pool_chunks(model, task, last, stack);
    RatioPiece rest = model.single(last);
    rest.end = static_cast<std::uint32_t>(task.end);
    rest.denominator = sum_over(last, task.end, powers);
    stack.work.pools += task.end - last - 1;
    stack.add(rest, task.end);
    const std::size_t head = stack.end()[-1].begin;
    if (task.theta[task.begin] - task.theta[head] > 20) {
      take_powers(head, task.end);  // Or the smallest x would underflow before their time.
    }
  } else {
    pool_chunks(model, task, task.end, stack);
  }
  for (const RatioPiece& block : stack) {
    const double weight =
        block_sum(block, task, [&](std::size_t i, std::size_t rest) PERMULEARN_INLINED {
          return model.numerators(0, i, rest);
        });
    const Vec factor = splat(weight / block_sum(block, task, powers));
    write_block(block, task, task.z,
                [&](Vec z) PERMULEARN_INLINED { return hn::MulAdd(z, factor, splat(task.base)); });
  }
  *task.work += stack.work;
  return static_cast<std::size_t>(stack.end() - stack.begin());
}

}  // namespace

const PavKernels* pav_table() {
  static constexpr PavKernels table{euclidean, entropy, list_violations};
  return &table;
}

}  // namespace permulearn::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace permulearn::detail {

HWY_EXPORT(pav_table);
const PavKernels& pav_kernels() { return *HWY_DYNAMIC_DISPATCH(pav_table)(); }

}  // namespace permulearn::detail
#endif
