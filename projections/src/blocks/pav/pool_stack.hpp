#pragma once

#include <cassert>
#include <cstddef>

#include "permulearn/core/work_counts.hpp"

namespace permulearn::detail {

/// PAV's stack. It holds pooled pieces only: a rank in no piece stands alone, and costs nothing
/// unless a piece grows into it. So it must be given a seed wherever two lone ranks violate.
///
/// A Model has a Piece with `begin` and `end`, and `single(rank)`, `violates(left, right)` and
/// `pool(left, right)`.
template <class Model>
class PoolStack {
public:
  using Piece = typename Model::Piece;

  /// `storage` has room for one piece for every two ranks; `first` is the first rank.
  PoolStack(const Model& model, Piece* storage, std::size_t first)
      : model_(model), bottom_(storage), top_(storage), first_(first) {}

  /// Pools `piece` with its neighbours until none violates, but not with `limit`, where the next
  /// seed begins.
  [[gnu::always_inline]] void add(Piece piece, std::size_t limit) {
    assert(first_ <= piece.begin && piece.begin < piece.end && piece.end <= limit);
    for (;;) {
      while (piece.begin > first_) {
        const bool is_stacked = top_ != bottom_ && top_[-1].end == piece.begin;
        const Piece left = is_stacked ? top_[-1] : model_.single(piece.begin - 1);
        work.evaluations += is_stacked ? 0 : 1;
        ++work.visits;
        if (!model_.violates(left, piece)) {
          break;
        }
        ++work.pools;
        piece = model_.pool(left, piece);
        top_ -= is_stacked ? 1 : 0;
      }
      if (piece.end == limit) {
        break;
      }
      const Piece right = model_.single(piece.end);
      ++work.evaluations;
      ++work.visits;
      if (!model_.violates(piece, right)) {
        break;
      }
      ++work.pools;
      piece = model_.pool(piece, right);
    }
    *top_ = piece;
    top_ += piece.end - piece.begin > 1 ? 1 : 0;
  }

  const Piece* begin() const { return bottom_; }
  const Piece* end() const { return top_; }

  /// Its pools, the lone ranks whose value it took, and as visits its tests of two neighbours.
  WorkCounts work;

private:
  Model model_;
  Piece* bottom_;
  Piece* top_;
  std::size_t first_;
};

}  // namespace permulearn::detail
