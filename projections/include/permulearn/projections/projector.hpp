#pragma once

#include <memory>
#include <string>

#include "permulearn/core/export.hpp"
#include "permulearn/projections/backend.hpp"

namespace permulearn {

class StateKeeper;
namespace detail {
class BlockFinder;
class MeteredProjector;
}  // namespace detail

/// Whether a point is z itself or its dual point θ = ∇φ(z).
enum class Space { primal, dual };

/// Bregman projections onto one polytope. It allocates nothing after its construction, and serves
/// one thread at a time.
///
/// An entry of −∞ (or z = 0 under entropy) masks its item: masked items share the smallest weights
/// equally. Bad input throws InputError, and a solver that fails throws ConvergenceError.
class PERMULEARN_EXPORT Projector {
public:
  explicit Projector(const Polytope& polytope, const Spec& divergence = "euclidean",
                     const Spec& backend = "auto");
  Projector(const Polytope& polytope, std::shared_ptr<const Divergence> divergence,
            const Spec& backend = "auto");
  Projector(Projector&& other) noexcept;
  Projector& operator=(Projector&& other) noexcept;
  ~Projector();

  /// Writes the projection of `point` to `x`, which may be the same memory.
  void project(ConstVector point, Vector x, Space space = Space::primal);

  /// Projects θ, and also writes ∇φ(x) in a form that survives where x underflows. Mirror descent
  /// carries it to the next round. `mirror` may be the same memory as `theta`.
  void project(ConstVector theta, Vector x, Vector mirror);

  /// Projects rows that lie one after another, on `threads` threads (0: all cores). The result
  /// does not depend on the number of threads. This call allocates, and keeps one projector per
  /// thread for the next.
  void project_rows(ConstVector points, Vector xs, Space space = Space::primal,
                    unsigned threads = 1);

  /// The items by falling x, given the `x` that `project` just wrote. It is free if the back-end
  /// sorted, and lasts until the next projection.
  Order order(ConstVector x);

  const Polytope& polytope() const;
  const Divergence& divergence() const;
  /// The back-end's name; for `auto`, the method that it chose. One that leaves some projections to
  /// PAV reads "NAME+pav" once it has done both, and "pav" while it has done only that.
  std::string method() const;
  bool warm_starts() const;
  /// The work of all projections so far.
  const WorkCounts& work() const;

private:
  friend class detail::MeteredProjector;
  friend class detail::BlockFinder;
  /// The order that the back-end found; empty if it found none.
  Order known_order();
  Order sort(ConstVector x, WorkCounts& work);
  void keep_state(StateKeeper& state);

  class State;
  std::unique_ptr<State> state_;
};

}  // namespace permulearn
