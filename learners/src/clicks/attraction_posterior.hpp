#pragma once

#include <array>
#include <vector>

#include "permulearn/core/random.hpp"
#include "permulearn/core/state_keeper.hpp"

namespace permulearn::detail {

/// The posterior of one item's attraction in the position-based model, under a uniform prior. With
/// S clicks, and Fⱼ showings in slot j that got none, its density on (0, 1) is ∝ exp h(x), with
///
///     h(x) = S ln x + Σⱼ Fⱼ ln(1 − κⱼx).
///
/// That is no Beta, so it is drawn by rejection. h is concave, and lies below each of its tangents.
/// One tangent on either side of a centre m makes an envelope of two exponential pieces, which can
/// be inverted. With m near the mode and the tangents one standard deviation away, a draw takes
/// about 1.3 tries. The mode of h may lie at 0 or 1, so m is that of H = h + ln x + ln(1 − x), and
/// the deviation is 1/√(−H″(m)). The draw is exact wherever m lies.
class AttractionPosterior {
public:
  /// `examination` must outlive it.
  explicit AttractionPosterior(ConstVector examination);

  /// Counts one showing, in O(k) for each Newton step.
  void add(std::size_t slot, bool is_clicked);
  double draw(Random& random) const;
  void keep_state(StateKeeper& state, const std::string& name);

private:
  /// The envelope at the distance d from the centre is exp(height + slope · d).
  struct Side {
    double direction = 0;
    double length = 0;
    double height = 0;
    double slope = 0;
    double growth = 0;  ///< expm1(slope · length), or 0 if the side is flat.
  };

  double log_density(double x) const;
  /// h′(x) and −h″(x).
  std::array<double, 2> derivatives(double x) const;
  /// Moves the centre, and returns the deviation there.
  double find_centre();
  void fit_envelope();

  ConstVector examination_;
  double clicks_ = 0;
  std::vector<double> misses_;
  double centre_ = 0.5;
  std::array<Side, 2> sides_;
  double left_probability_ = 0.5;
};

}  // namespace permulearn::detail
