#include "blocks/large_block_finder.hpp"

#include <algorithm>

namespace permulearn::detail {

std::optional<LargeBlock> LargeBlockFinder::find(ConstVector theta, std::uint32_t* others,
                                                 double* other_theta) {
  const std::size_t n = theta.size();
  std::array<double, 384> sample;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    // Multiples of the golden ratio fall in step with no pattern in the input.
    sample[i] = theta[std::uint64_t{static_cast<std::uint32_t>((i + 1) * 2654435769U)} * n >> 32U];
  }
  if (!place_buckets(sample)) {
    return std::nullopt;
  }
  // The sample tells cheaply whether the full count is worth taking. Its size, and the shares of a
  // third and a quarter that a block must hold, were chosen for speed.
  count_items(sample, n);
  if (items_in(largest_block()) < n / 3) {
    return std::nullopt;
  }
  count_items(theta, n);
  pooling_.work.visits += n;
  const Range certain = certain_part(largest_block());
  if (items_in(certain) < n / 4) {
    return std::nullopt;
  }

  pooling_.work.evaluations += n;
  const double sum = kernels_.set_aside(theta.data(), n, buckets_, certain.begin, certain.end,
                                        !is_linear(), others, other_theta);
  const auto count = static_cast<double>(items_in(certain));
  const double offset = is_linear() ? sum / count : std::log(sum / count);
  return LargeBlock{{starts_[certain.begin], starts_[certain.end]},
                    {DoubleDouble::sum(buckets_.top, offset), count}};
}

// Over twice the span of a few of the values, so that no outlier sets the scale.
bool LargeBlockFinder::place_buckets(ConstVector sample) {
  const Extent few = pooling_.order.extent(sample.data(), 32);
  const double span = 2 * (few.greatest - few.least);
  buckets_ = {few.greatest + span / 4, bucket_count / span, bucket_count - 1};
  // Over such spans, the products of two pools' sums neither overflow nor underflow.
  if (!(span > 0 && std::isfinite(buckets_.scale) && span < (is_linear() ? 1e100 : 200))) {
    return false;
  }
  const double width = span / bucket_count;
  const double fall = is_linear() ? 0 : std::exp(-width);
  middles_[0] = is_linear() ? 0 : 1;
  for (std::size_t bucket = 1; bucket < bucket_count; ++bucket) {
    middles_[bucket] =
        is_linear() ? -width * static_cast<double>(bucket) : middles_[bucket - 1] * fall;
  }
  return true;
}

// Scales the counts up to `items`, if θ is a sample.
void LargeBlockFinder::count_items(ConstVector theta, std::size_t items) {
  std::array<std::uint32_t, bucket_count> counts{};
  kernels_.count(theta.data(), theta.size(), buckets_, counts.data());
  const double factor = static_cast<double>(items) / static_cast<double>(theta.size());
  std::int64_t seen = 0;
  for (std::size_t bucket = 0; bucket < bucket_count; ++bucket) {
    seen += counts[bucket];
    const auto end = static_cast<std::int64_t>(static_cast<double>(seen) * factor);
    const Range ranks{starts_[bucket], std::min(items, static_cast<std::size_t>(end))};
    starts_[bucket + 1] = ranks.end;
    weights_[bucket] = ranks.empty() ? 0 : pooling_.weight_sum(ranks).value();
    masses_[bucket] = static_cast<double>(ranks.size()) * middles_[bucket];
  }
}

// PAV on the buckets. It only proposes: nothing rests on its rounding or on the middles.
Range LargeBlockFinder::largest_block() {
  struct Pooled {
    std::size_t begin;
    std::size_t end;
    double numerator;
    double denominator;
  };
  std::array<Pooled, bucket_count> stack;
  std::size_t size = 0;
  Range largest;
  for (std::size_t bucket = 1; bucket + 1 < bucket_count; ++bucket) {
    const auto count = static_cast<double>(items_in({bucket, bucket + 1}));
    if (count == 0) {
      continue;
    }
    Pooled top{bucket, bucket + 1, weights_[bucket] - (is_linear() ? masses_[bucket] : 0),
               is_linear() ? count : masses_[bucket]};
    for (; size > 0 && stack[size - 1].numerator * top.denominator >
                           top.numerator * stack[size - 1].denominator;
         --size) {
      const Pooled& left = stack[size - 1];
      top = {left.begin, top.end, left.numerator + top.numerator,
             left.denominator + top.denominator};
    }
    stack[size++] = top;
    largest =
        items_in({top.begin, top.end}) > items_in(largest) ? Range{top.begin, top.end} : largest;
  }
  return largest;
}

// That no prefix of x sums to more than c's is the same as that no suffix sums to less. Prefixes
// are checked from the top and suffixes from the bottom until they meet, so the bounds' slack adds
// up over half as many items. Within a bucket the bound on x is constant and c falls, so the excess
// is convex and at its worst at the bucket's ends. The side that fails sooner gives up a bucket.
Range LargeBlockFinder::certain_part(Range buckets) const {
  const double width = 1 / buckets_.scale;
  const double growth = std::exp(std::min(width, 2.0));
  while (items_in(buckets) > 0) {
    const double weight =
        pooling_.weight_sum({starts_[buckets.begin], starts_[buckets.end]}).value();
    const double mass =
        pooling_.kernels.signed_sums(&masses_[buckets.begin], buckets.size()).total();
    const double level =
        is_linear() ? (weight - mass) / static_cast<double>(items_in(buckets)) : weight / mass;
    const auto excess = [&](std::size_t bucket, bool is_high) {
      const auto count = static_cast<double>(items_in({bucket, bucket + 1}));
      return (is_linear() ? masses_[bucket] + count * (is_high ? level + width : level - width)
                          : masses_[bucket] * (is_high ? level * growth : level / growth)) -
             weights_[bucket];
    };
    Range open = buckets;
    double prefix = 0;
    double suffix = 0;
    while (!open.empty() && (prefix += excess(open.begin, true)) <= 0) {
      ++open.begin;
    }
    while (!open.empty() && items_in({buckets.begin, open.begin}) > 0 &&
           (suffix += excess(open.end - 1, false)) >= 0) {
      --open.end;
    }
    if (open.empty()) {
      return buckets;
    }
    if (items_in({buckets.begin, open.begin}) <= items_in({open.end, buckets.end})) {
      ++buckets.begin;
    } else {
      --buckets.end;
    }
  }
  return {};
}

}  // namespace permulearn::detail
