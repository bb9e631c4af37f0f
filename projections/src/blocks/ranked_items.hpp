#pragma once

#include <optional>
#include <vector>

#include "blocks/pooling.hpp"
#include "ordering/sorter.hpp"

namespace permulearn::detail {

/// One projection's items laid out by rank: θ falls from each run of equal weights to the next,
/// but need not be sorted within a run.
class RankedItems {
public:
  enum class Plan {
    sorted,          ///< A full sort.
    grouped,         ///< Selection into the runs of equal weights, in O(n log d).
    grouped_values,  ///< The same, of θ alone: which item has which rank is not kept.
    trimmed,         ///< Selection of the first and the last run, and a sort of the ranks between.
  };

  RankedItems(const Pooling& pooling, Plan plan, bool warm_start);

  /// Lays out `theta`.
  void arrange(ConstVector theta, Extent extent);

  /// Under the plan `sorted`: lays out only the given items, around a gap of ranks that others
  /// fill.
  void arrange_around(Range gap, ConstVector theta, const std::uint32_t* items);

  Plan plan() const { return plan_; }
  Range all() const { return {0, count_}; }
  /// The ranks in which θ is sorted.
  Range sorted() const { return sorted_; }
  bool is_sorted(Range range) const {
    return range.size() == 1 || (sorted_.begin <= range.begin && range.end <= sorted_.end);
  }
  /// Where each run of equal weights begins, if the plan groups.
  Order run_starts() const;
  const double* theta() const { return theta_.data(); }
  const std::uint32_t* items() const { return items_.data(); }
  Extent extent(Range range) const;
  bool warm_starts() const { return sorter_ && sorter_->warm_starts(); }

  /// Moves the ranks whose key, indexed by rank, is above `pivot` to the front.
  /// Returns the first of the others.
  std::size_t partition(Range range, const double* keys, double pivot);
  /// Within one run: brings the ranks with θ + γ above `level`, or also at it, to the front, and
  /// returns their end. γ is finite.
  std::size_t split_by_level(Range range, DoubleDouble gamma, double level,
                             bool takes_equal = false);
  /// The θ that would stand at `rank` if the range were sorted.
  double theta_at(Range range, std::size_t rank);

  /// Cuts sorted ranks at the gaps in θ that no block can span, and calls visit(part) for each part
  /// of more than one rank. Solvers then never mix values of very different sizes.
  template <class Visit>
  void for_each_part(Range range, Visit visit) const {
    const Range inside{std::max(range.begin, pooling_.interior().begin),
                       std::min(range.end, pooling_.interior().end)};
    std::size_t begin = range.begin;
    if (inside.begin + 1 < inside.end) {
      // Every x inside lies between the mean weights of the ranks up to and from there.
      const double high = pooling_.mean_level({range.begin, inside.begin + 1});
      const double low = pooling_.mean_level({inside.end - 1, range.end});
      // No block spans more than high − low. The rest is a margin, for rounding too.
      const double widest = 2 * (high - low) + 1e-9 * (std::abs(high) + std::abs(low));
      const bool is_wide = theta_[inside.begin] - theta_[inside.end - 1] > 8 * widest;
      for (std::size_t rank = inside.begin + 1; is_wide && rank < inside.end; ++rank) {
        if (theta_[rank - 1] - theta_[rank] > widest) {
          if (rank - begin > 1) {
            visit(Range{begin, rank});
          }
          begin = rank;
        }
      }
    }
    if (range.end - begin > 1) {
      visit(Range{begin, range.end});
    }
  }

  /// The items by rank, if the plan is `sorted`.
  Order order() const;

private:
  bool groups() const { return plan_ == Plan::grouped || plan_ == Plan::grouped_values; }
  bool keeps_items() const { return plan_ != Plan::grouped_values; }
  bool is_laid_out() const;
  void lay_out(ConstVector theta, Extent extent);
  void split_at(Range range, std::size_t rank);
  void group(Range range, std::size_t first_run, std::size_t end_run);
  void sort_range(Range range);

  const Pooling& pooling_;
  Plan plan_;
  std::optional<Sorter> sorter_;
  std::size_t count_ = 0;
  Range sorted_;
  Buffer<double> theta_;
  Buffer<std::uint32_t> items_;
  Buffer<double> spare_theta_;
  Buffer<double> spare_sample_;
  Buffer<std::uint32_t> spare_items_;
  std::vector<std::uint32_t> run_starts_;
};

}  // namespace permulearn::detail
