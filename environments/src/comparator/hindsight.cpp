#include "comparator/hindsight.hpp"

#include <cmath>

#include "comparator/vertex_mixture.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/eigen.hpp"

namespace permulearn::detail {
namespace {

/// What each single item has lost. While one is absent, all weight on it means an even mix of the
/// others.
class ItemLosses {
public:
  explicit ItemLosses(const ConvexTable& table)
      : table_(table),
        even_(table.items, 1),
        places_(table.items),
        targets_(table.items),
        losses_(table.items),
        totals_(table.items),
        magnitudes_(table.items),
        was_present_(table.items) {}

  void add(std::size_t row) {
    const ConstVector values = table_.row(row);
    const double mixed =
        table_.allows_absence ? table_.combine(row, table_.play_of(row, even_, room_)) : 0;
    std::ranges::replace_copy_if(
        values, places_.begin(), [](double value) { return std::isnan(value); }, mixed);
    std::ranges::fill(targets_, table_.targets[row]);
    table_.loss->values(places_, targets_, losses_);
    for (std::size_t item = 0; item < values.size(); ++item) {
      totals_[item] += losses_[item];
      magnitudes_[item] += std::abs(losses_[item]);
      was_present_[item] = was_present_[item] || !std::isnan(values[item]);
    }
  }

  ConstVector totals() const { return totals_; }
  /// Of those that have taken part.
  std::size_t best() const {
    std::size_t best = 0;
    for (std::size_t item = 1; item < totals_.size(); ++item) {
      if (was_present_[item] && (!was_present_[best] || totals_[item] < totals_[best])) {
        best = item;
      }
    }
    return best;
  }
  /// The best item's Σ|loss|.
  double best_magnitude() const { return magnitudes_[best()]; }

private:
  const ConvexTable& table_;
  std::vector<double> even_;
  std::vector<double> room_;
  std::vector<double> places_;
  std::vector<double> targets_;
  std::vector<double> losses_;
  std::vector<double> totals_;
  std::vector<double> magnitudes_;
  std::vector<bool> was_present_;
};

/// Each checkpoint starts from the answer to the one before, or from the best items if they have
/// overtaken it.
class BestMixFinder {
public:
  BestMixFinder(const Polytope& polytope, const ConvexTable& table)
      : polytope_(polytope), rows_(table), mixture_(polytope, rows_) {}

  void add(std::size_t row) { rows_.add(row); }

  /// The tangents' total is a linear function below the loss, so its least value on the polytope
  /// bounds the best loss from below. At a kink, their slopes are a solution of the dual problem.
  /// Returns whether the two bounds have met. The tolerances are those that find_hindsight
  /// promises. The other numbers, which steer the passes and say when to give up, were chosen.
  bool solve(const ItemLosses& items) {
    constexpr int most_passes = 200;
    start(items);
    const double uniform = rows_.magnitude(rows_.matrix().rowwise().mean().array());
    const double floor =
        std::max(1e-9 * std::min(uniform, items.best_magnitude()), rows_.rounding());
    const auto tolerance = [&] { return std::max(1e-6 * std::abs(loss_), floor); };
    double lower = rows_.least_total();
    gap_ = std::abs(loss_);
    double narrowing = 1e-2;
    double least_gap = HUGE_VAL;
    for (int pass = 0, stalled = 0; pass < most_passes && stalled < patience_; ++pass) {
      rows_.set_narrowing(has_kinks_ ? narrowing : 0);
      const double wanted = has_kinks_ ? std::max(tolerance() / 4, 1e-3 * gap_) : tolerance() / 4;
      const double descent_gap = mixture_.descend(wanted);
      const RowLosses::Array z = mixture_.image();
      if (const double loss = rows_.total(z); loss < loss_) {
        loss_ = loss;
        point_ = mixture_.point();
      }
      lower = std::max(lower, rows_.total_of_tangents(z) - descent_gap);
      gap_ = loss_ - lower;
      stalled = gap_ < 0.9 * least_gap ? 0 : stalled + 1;
      least_gap = stalled == 0 ? gap_ : least_gap;
      if (has_kinks_) {
        rows_.update_multipliers(z);
      }
      if (std::abs(gap_) <= tolerance()) {
        return true;
      }
      // A narrow envelope needs fewer passes, until rounding stops its descent.
      const bool has_descended = descent_gap <= wanted;
      if (has_kinks_) {
        narrowing = std::clamp(has_descended ? narrowing / 4 : narrowing * 3, 1e-13, 1.0);
      }
      has_kinks_ = has_kinks_ || !has_descended;
    }
    if (std::abs(gap_) <= 1e3 * rows_.rounding()) {
      return true;
    }
    patience_ = 8;
    // Further below 0 than rounding explains, so some tangent lay above the loss.
    if (!(gap_ >= -1e-9 * uniform)) {
      throw ConvergenceError(
          "the best fixed mix could not be certified: it loses " + format_number(loss_) +
          ", which is below its lower bound of " + format_number(lower) +
          "; a loss of your own must be convex, and have the slope that it states");
    }
    return false;
  }

  double loss() const { return loss_; }
  double gap() const { return std::abs(gap_); }
  const Eigen::VectorXd& point() const { return point_; }

private:
  void start(const ItemLosses& items) {
    mixture_.take_rows();
    Eigen::VectorXd vertex(polytope_.items());
    polytope_.best_vertex(items.totals(), as_span(vertex));
    if (rows_.total(mixture_.image_of(vertex)) <= rows_.total(mixture_.image())) {
      mixture_.reset(std::move(vertex));
    }
    loss_ = rows_.total(mixture_.image());
    point_ = mixture_.point();
  }

  const Polytope& polytope_;
  RowLosses rows_;
  VertexMixture mixture_;
  bool has_kinks_ = false;
  /// The passes with no progress after which it gives up; fewer once a checkpoint has failed.
  int patience_ = 50;
  /// The best point so far at this checkpoint, and its loss.
  Eigen::VectorXd point_;
  double loss_ = 0;
  double gap_ = 0;
};

}  // namespace

Hindsight find_hindsight(const ConvexTable& table, const Polytope& polytope,
                         const std::vector<std::int64_t>& checkpoints,
                         const std::function<std::size_t()>& next_row) {
  ItemLosses items(table);
  Hindsight found;
  std::int64_t round = 0;
  if (table.allows_absence) {
    for (; round < checkpoints.back(); ++round) {
      items.add(next_row());
    }
    found.best_item = items.best();
    return found;
  }
  BestMixFinder finder(polytope, table);
  for (const std::int64_t checkpoint : checkpoints) {
    for (; round < checkpoint; ++round) {
      const std::size_t row = next_row();
      items.add(row);
      finder.add(row);
    }
    if (!finder.solve(items)) {
      found.uncertified_gap = std::max(found.uncertified_gap, finder.gap());
    }
    found.least_losses.push_back(finder.loss());
  }
  found.best_mix.assign(finder.point().begin(), finder.point().end());
  found.gap = finder.gap();
  found.best_item = items.best();
  return found;
}

}  // namespace permulearn::detail
