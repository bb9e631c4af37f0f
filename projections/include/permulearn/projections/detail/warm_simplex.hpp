#pragma once

#include <array>
#include <memory>

#include "permulearn/core/detail/aligned.hpp"
#include "permulearn/core/state_keeper.hpp"
#include "permulearn/core/work_counts.hpp"
#include "permulearn/projections/divergence.hpp"

namespace permulearn::detail {

/// Σr², …, Σr⁵.
struct PowerSums {
  double second = 0;
  double third = 0;
  double fourth = 0;
  double fifth = 0;
};

/// Where a search under Tsallis ½ stands; see tsallis-inl.hpp.
struct TsallisSearch {
  double slope = 0;
  double root = 1;
  PowerSums sums{};
};

/// What `auto` keeps of its last projection onto a simplex, under entropy or Tsallis ½, for a
/// learner that says how its point has moved. warm_simplex.simd.cpp has the derivations.
struct WarmSimplex {
  /// For `changed`, in place of an item.
  static constexpr std::uint64_t no_item = ~std::uint64_t{0};
  static constexpr std::uint64_t any_item = no_item - 1;
  /// For `steps`, when θ has moved in a way that the powers have not followed.
  static constexpr std::uint64_t outdated = ~std::uint64_t{0};

  struct Kernels {
    /// θ has fallen by eta · losses since it was last projected, to x. For entropy only.
    void (*take_step)(WarmSimplex& warm, double eta, const double* losses, const double* x);
    /// Projects that θ, if it `has_stepped`.
    void (*project_stepped)(WarmSimplex& warm, double* x);
    /// Each projects θ = −eta · totals, or returns false if that needs the Projector's care. `x`
    /// must hold the last projection.
    bool (*entropy_of_totals)(WarmSimplex& warm, const double* totals, double eta, double* x);
    bool (*tsallis_of_totals)(WarmSimplex& warm, const double* totals, double eta, double* x);
  };

  /// Null unless the weights are (top, 0, …, 0) and the divergence one of the two.
  static std::unique_ptr<WarmSimplex> make(const Polytope& polytope, const Divergence& divergence);
  void keep_state(StateKeeper& state);

  bool has_stepped() const { return steps != 0 && steps != outdated; }
  bool project_totals(ConstVector totals, double eta, Vector x) {
    return (is_entropy ? kernels.entropy_of_totals : kernels.tsallis_of_totals)(
        *this, totals.data(), eta, x.data());
  }

  const Kernels& kernels;
  bool is_entropy;
  std::size_t count;
  double top;
  double slope_per_eta;  ///< −1/∇φ(top).
  AlignedDoubles kept;   ///< The powers under entropy, and else the inverses; padded.
  WorkCounts work{};

  std::uint64_t steps = outdated;  ///< How many the powers have taken since θ was projected.
  double step_eta = 0;
  double step_factor = 1;  ///< e^−step_eta.

  std::uint64_t changed = any_item;  ///< Whose total has risen since the last projection.
  double last_eta = 0;
  double anchor = 0;  ///< The least total, when all of `kept` was last made.
  TsallisSearch search{};
  double per_slope = 0;  ///< 1/search.slope.

  /// Among many items, `search` and `kept` stay as they are for many rounds. This holds Σr², …,
  /// Σr¹³ of `kept`.
  std::array<double, 12> series{};
  bool has_series = false;
  double shift = 0;  ///< The last root of that series.
};

/// The kernels of the SIMD target in use.
const WarmSimplex::Kernels& warm_simplex_kernels(std::size_t items);

}  // namespace permulearn::detail
