#include "blocks/block_list.hpp"

#include <algorithm>
#include <cassert>

namespace permulearn::detail {

BlockList::BlockList(const Pooling& pooling, const RankedItems& ranked)
    : pooling_(pooling), ranked_(ranked), x_(pooling.items()) {
  blocks_.reserve(pooling.items() / 2 + 1);
}

void BlockList::reset() {
  blocks_.clear();
  std::copy_n(pooling_.weights(), ranked_.all().end, x_.data());
}

void BlockList::reset_around(Range gap) {
  blocks_.clear();
  const double* c = pooling_.weights();
  std::copy(c, c + gap.begin, x_.data());
  std::copy(c + gap.end, c + ranked_.all().end, &x_[gap.end]);
}

void BlockList::settle(Range range, DoubleDouble value) {
  assert(!range.empty() && range.end <= ranked_.all().end);
  assert(blocks_.size() < blocks_.capacity());  // A projection never allocates.
  blocks_.push_back({range, value});
  pooling_.write_block(ranked_.theta(), range, value, x());
}

DoubleDouble BlockList::value_of(const Block& block) const {
  const std::size_t first = block.range.begin;
  return std::isnan(block.value.high)
             ? DoubleDouble::sum(pooling_.divergence().gradient(x_[first]), -ranked_.theta()[first])
             : block.value;
}

void BlockList::write_x(Vector x, Range range) const {
  const double* c = pooling_.weights();
  pooling_.order.scatter(&x_[range.begin], ranked_.items() + range.begin, range.size(),
                         {c[ranked_.all().end - 1], c[0]}, x.data());
}

// Uses up x_, which has been written out by now.
void BlockList::write_mirror(Vector mirror) {
  const std::size_t count = ranked_.all().end;
  for (Block& block : blocks_) {
    block.value = value_of(block);
  }
  std::copy_n(pooling_.levels(), count, x_.data());
  for (const Block& block : blocks_) {
    for (std::size_t rank = block.range.begin; rank < block.range.end; ++rank) {
      x_[rank] = block.value.mirror(ranked_.theta()[rank]);
    }
  }
  pooling_.order.scatter(x_.data(), ranked_.items(), count, {-infinity, infinity}, mirror.data());
}

}  // namespace permulearn::detail
