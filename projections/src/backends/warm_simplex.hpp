#pragma once

#include <memory>

#include "backends/simplex_kernels.hpp"
#include "numeric/buffer.hpp"
#include "permulearn/core/state_keeper.hpp"
#include "permulearn/projections/divergence.hpp"

namespace permulearn::detail {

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
    /// Projects that θ, if `steps` is neither 0 nor `outdated`.
    void (*project_stepped)(WarmSimplex& warm, double* x);
    /// Each projects θ = −eta · totals, or returns false if that needs the Projector's care. `x`
    /// must hold the last projection.
    bool (*entropy_of_totals)(WarmSimplex& warm, const double* totals, double eta, double* x);
    bool (*tsallis_of_totals)(WarmSimplex& warm, const double* totals, double eta, double* x);
  };

  /// Null unless the weights are (top, 0, …, 0) and the divergence one of the two.
  static std::unique_ptr<WarmSimplex> make(const Polytope& polytope, const Divergence& divergence);
  void keep_state(StateKeeper& state);

  const Kernels& kernels;
  bool is_entropy;
  std::size_t count;
  double top;
  double top_level;     ///< ∇φ(top).
  Buffer<double> kept;  ///< The powers under entropy, and else the inverses.
  WorkCounts work{};

  std::uint64_t steps = outdated;  ///< How many the powers have taken since θ was projected.
  double step_eta = 0;
  double step_factor = 1;  ///< e^−step_eta.

  std::uint64_t changed = any_item;  ///< Whose total has risen since the last projection.
  double last_eta = 0;
  double anchor = 0;  ///< The least total, when all of `kept` was last made.
  TsallisSearch search{};
};

/// The kernels of the SIMD target in use.
const WarmSimplex::Kernels& warm_simplex_kernels(std::size_t items);

}  // namespace permulearn::detail
