#include "comparator/hindsight.hpp"

#include <cmath>

#include "comparator/vertex_mixture.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

/// Each checkpoint starts from the answer to the one before.
class BestMixFinder {
public:
  BestMixFinder(const Polytope& polytope, RowLosses& rows)
      : rows_(rows), mixture_(polytope, rows) {}

  /// The tangents' total is a linear function below the loss, so its least value on the polytope
  /// bounds the best loss from below. At a kink, their slopes are a solution of the dual problem.
  void solve() {
    constexpr int most_passes = 200;
    mixture_.take_rows();
    const double floor =
        std::max(1e-9 * rows_.magnitude(rows_.matrix().rowwise().mean().array()), rows_.rounding());
    const auto tolerance = [&] { return std::max(1e-6 * std::abs(loss_), floor); };
    double lower = -HUGE_VAL;
    loss_ = rows_.total(mixture_.image());
    gap_ = std::abs(loss_);
    double narrowing = 1e-2;
    for (int pass = 0; pass < most_passes; ++pass) {
      rows_.set_narrowing(has_kinks_ ? narrowing : 0);
      const double wanted = has_kinks_ ? std::max(tolerance() / 4, 1e-3 * gap_) : tolerance() / 4;
      const double descent_gap = mixture_.descend(wanted);
      const RowLosses::Array z = mixture_.image();
      loss_ = rows_.total(z);
      lower = std::max(lower, rows_.total_of_tangents(z) - descent_gap);
      gap_ = loss_ - lower;
      if (has_kinks_) {
        rows_.update_multipliers(z);
      }
      if (std::abs(gap_) <= std::max(tolerance(), pass < 50 ? 0 : 1e3 * rows_.rounding())) {
        return;
      }
      // A narrow envelope needs fewer passes, until rounding stops its descent.
      const bool has_descended = descent_gap <= wanted;
      if (has_kinks_) {
        narrowing = std::clamp(has_descended ? narrowing / 4 : narrowing * 3, 1e-13, 1.0);
      }
      has_kinks_ = has_kinks_ || !has_descended;
    }
    throw ConvergenceError(
        "the best fixed mix could not be certified: its loss lies between " + format_number(lower) +
        " and " + format_number(loss_) +
        "; a loss of your own must be convex, and have the slope that it states");
  }

  double loss() const { return loss_; }
  double gap() const { return std::max(0.0, gap_); }
  Eigen::VectorXd point() const { return mixture_.point(); }

private:
  RowLosses& rows_;
  VertexMixture mixture_;
  bool has_kinks_ = false;
  double loss_ = 0;
  double gap_ = 0;
};

/// While an item is absent, all weight on it means an even mix of the others.
Hindsight find_best_item_with_gaps(const ConvexTable& table, std::int64_t rounds,
                                   const std::function<std::size_t()>& next_row) {
  const std::size_t n = table.items;
  const std::vector<double> even(n, 1);
  std::vector<double> room;
  std::vector<double> places(n);
  std::vector<double> losses(n);
  std::vector<std::pair<bool, double>> totals(n, {true, 0});  // Never present, and the loss.
  for (std::int64_t round = 0; round < rounds; ++round) {
    const std::size_t row = next_row();
    const double mixed = table.combine(row, table.play_of(row, even, room));
    std::ranges::replace_copy_if(
        table.row(row), places.begin(), [](double value) { return std::isnan(value); }, mixed);
    table.loss->values(places, std::vector(n, table.targets[row]), losses);
    for (std::size_t item = 0; item < n; ++item) {
      totals[item].first &= std::isnan(table.row(row)[item]);
      totals[item].second += losses[item];
    }
  }
  Hindsight found;
  found.best_item = std::ranges::min_element(totals) - totals.begin();
  return found;
}

}  // namespace

Hindsight find_hindsight(const ConvexTable& table, const Polytope& polytope,
                         const std::vector<std::int64_t>& checkpoints,
                         const std::function<std::size_t()>& next_row) {
  if (table.allows_absence) {
    return find_best_item_with_gaps(table, checkpoints.back(), next_row);
  }
  RowLosses rows(table);
  BestMixFinder finder(polytope, rows);
  Hindsight found;
  std::int64_t round = 0;
  for (const std::int64_t checkpoint : checkpoints) {
    for (; round < checkpoint; ++round) {
      rows.add(next_row());
    }
    finder.solve();
    found.least_losses.push_back(finder.loss());
  }
  const Eigen::VectorXd point = finder.point();
  found.best_mix.assign(point.begin(), point.end());
  found.gap = finder.gap();
  double least = HUGE_VAL;
  for (std::size_t item = 0; item < table.items; ++item) {
    if (const double loss = rows.total(rows.matrix().col(static_cast<Eigen::Index>(item)));
        loss < least) {
      least = loss;
      found.best_item = item;
    }
  }
  return found;
}

}  // namespace permulearn::detail
