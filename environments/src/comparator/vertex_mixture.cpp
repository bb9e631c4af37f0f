#include "comparator/vertex_mixture.hpp"

#include <Eigen/QR>
#include <cmath>
#include <limits>

namespace permulearn::detail {
namespace {

Eigen::VectorXd mix(const std::vector<Eigen::VectorXd>& vectors, const Eigen::VectorXd& shares) {
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(vectors.front().size());
  for (Eigen::Index j = 0; j < shares.size(); ++j) {
    sum += shares[j] * vectors[j];
  }
  return sum;
}

struct LineMinimum {
  double step = 0;
  bool is_smooth = true;
};

/// A step up to `longest` at which a rising derivative has nearly reached 0, by the Illinois rule.
template <class Derivative>
LineMinimum search_line(Derivative derivative, double at_start, double longest) {
  // The step may stop a little short of the minimum, but hardly past it. The shares were chosen.
  const auto is_flat = [&](double slope) {
    return slope >= 1e-2 * at_start && slope <= -1e-6 * at_start;
  };
  std::array<double, 2> ends{0, std::min(1.0, longest)};
  std::array<double, 2> slopes{at_start, derivative(ends[1])};
  while (slopes[1] < 0 && !is_flat(slopes[1]) && ends[1] < longest) {
    ends = {ends[1], std::min(8 * ends[1], longest)};
    slopes = {slopes[1], derivative(ends[1])};
  }
  if (slopes[1] < 0 || is_flat(slopes[1])) {
    return {ends[1]};
  }
  // A bracket that closes to some fifty roundings, with no flat slope inside, holds a kink.
  for (std::size_t trial = 0, last_side = 2; trial < 100 && ends[1] - ends[0] > 1e-14 * ends[1];
       ++trial) {
    const double step = std::lerp(ends[0], ends[1], slopes[0] / (slopes[0] - slopes[1]));
    const double slope = derivative(step);
    if (is_flat(slope)) {
      return {step};
    }
    const std::size_t side = slope < 0 ? 0 : 1;
    slopes[1 - side] /= side == last_side ? 2 : 1;
    ends[side] = step;
    slopes[side] = slope;
    last_side = side;
  }
  return {ends[0], false};
}

}  // namespace

VertexMixture::VertexMixture(Polytope polytope, const RowLosses& rows)
    : polytope_(std::move(polytope)),
      rows_(rows),
      vertices_{as_eigen(polytope_.weights())},
      images_(1),
      shares_{1} {}

Eigen::VectorXd VertexMixture::image_of(const Eigen::VectorXd& vertex) const {
  Eigen::VectorXd image = Eigen::VectorXd::Zero(rows_.size());
  for (Eigen::Index item = 0; item < vertex.size(); ++item) {
    if (vertex[item] != 0) {
      image += vertex[item] * rows_.matrix().col(item);
    }
  }
  return image;
}

void VertexMixture::take_rows() {
  for (std::size_t j = 0; j < vertices_.size(); ++j) {
    images_[j] = image_of(vertices_[j]);
  }
}

void VertexMixture::reset(Eigen::VectorXd vertex) {
  images_ = {image_of(vertex)};
  vertices_ = {std::move(vertex)};
  shares_ = {1};
}

Eigen::VectorXd VertexMixture::scales(const Array& z, const Array& slopes) const {
  Eigen::VectorXd found(shares_.size());
  for (Eigen::Index j = 0; j < found.size(); ++j) {
    found[j] = (slopes * (images_[j].array() - z)).abs().sum();
  }
  return found;
}

Eigen::VectorXd VertexMixture::point() const { return mix(vertices_, shares()); }

RowLosses::Array VertexMixture::image() const { return mix(images_, shares()); }

// The limit on the steps and the shares of the gap were chosen. The gap that is returned is a true
// bound whatever they are.
double VertexMixture::descend(double tolerance) {
  const std::size_t most_steps = 100 + 100 * polytope_.items();
  double gap = HUGE_VAL;
  bool is_stuck = false;
  for (std::size_t step = 0;; ++step) {
    const Array z = image();
    const Array slopes = rows_.slopes(z);
    Eigen::VectorXd own(shares_.size());
    for (Eigen::Index j = 0; j < own.size(); ++j) {
      own[j] = (slopes * (images_[j].array() - z)).sum();
    }
    const Eigen::VectorXd scale = scales(z, slopes);
    const double rho = std::fmin(1e-3, 0.1 * tolerance / scale.dot(shares()));
    const double own_gap = -own.minCoeff();
    is_stuck = is_stuck || step == most_steps;
    if (is_stuck || own_gap <= std::max(tolerance, 0.1 * gap)) {
      Eigen::VectorXd gradient = rows_.matrix().transpose() * slopes.matrix();
      Eigen::VectorXd vertex(gradient.size());
      const auto find_gap = [&] {
        polytope_.best_vertex(as_span(gradient), as_span(vertex));
        return (slopes * z).sum() - gradient.dot(vertex);
      };
      gap = find_gap();
      if (is_stuck || gap <= tolerance) {
        // Huge values that cancel can hide a negative derivative in their rounding.
        for (Eigen::Index item = 0; item < gradient.size(); ++item) {
          gradient[item] -= 2 * std::numeric_limits<double>::epsilon() *
                            (rows_.matrix().col(item).array() * slopes).abs().sum();
        }
        gap = find_gap();
      }
      if (is_stuck || gap <= tolerance) {
        return gap;
      }
      if (own_gap <= 0.1 * gap) {
        images_.push_back(image_of(vertex));
        vertices_.push_back(std::move(vertex));
        shares_.push_back(0);
        Eigen::VectorXd direction = -shares();
        direction.tail(1).setOnes();
        is_stuck = !move(z, slopes, direction, rho * scales(z, slopes));
        continue;
      }
    }
    is_stuck = !move(z, slopes, newton_direction(z, own - rho * scale, scale), rho * scale);
  }
}

// The largest share takes up what the others change by. A ridge makes the direction long where F is
// straight, and the line search then finds where it bends. The Hessian is EᵀE, and is never formed:
// forecasts can be so alike that only a QR factorisation of E keeps their differences.
Eigen::VectorXd VertexMixture::newton_direction(const Array& z, const Eigen::VectorXd& gradient,
                                                const Eigen::VectorXd& scale) const {
  const Eigen::Index size = gradient.size();
  Eigen::Index largest = 0;
  shares().maxCoeff(&largest);
  const Array roots = rows_.curvatures(z).sqrt();
  std::vector<Eigen::Index> curved;
  for (Eigen::Index t = 0; t < roots.size(); ++t) {
    if (roots[t] > 0) {
      curved.push_back(t);
    }
  }
  const Eigen::VectorXd descent = gradient[largest] - gradient.array();
  // The ridge is the same for all shares, once each is measured by its vertex's scale.
  const Eigen::ArrayXd sizes =
      (scale.array() + scale[largest]).max(std::numeric_limits<double>::min());
  const double ridge =
      1e-3 * std::sqrt((descent.array().abs() / sizes).maxCoeff() / sizes.minCoeff());
  const auto height = static_cast<Eigen::Index>(curved.size());
  Eigen::MatrixXd edges = Eigen::MatrixXd::Zero(height + size, size);
  for (Eigen::Index j = 0; j < size; ++j) {
    for (Eigen::Index i = 0; i < height; ++i) {
      const Eigen::Index t = curved[i];
      edges(i, j) = roots[t] * (images_[j][t] - images_[largest][t]);
    }
    edges(height + j, j) = 1e-12 * edges.col(j).norm() + ridge * sizes[j];
  }
  const Eigen::HouseholderQR<Eigen::Ref<Eigen::MatrixXd>> factored(edges);
  const auto root = edges.topRows(size).triangularView<Eigen::Upper>();
  Eigen::VectorXd direction = root.solve(root.transpose().solve(descent));
  direction[largest] = 0;
  direction[largest] = -direction.sum();
  return direction;
}

bool VertexMixture::move(const Array& z, const Array& slopes, const Eigen::VectorXd& direction,
                         const Eigen::VectorXd& aims) {
  double longest = HUGE_VAL;
  std::size_t blocking = 0;
  for (std::size_t j = 0; j < shares_.size(); ++j) {
    if (const double fall = -direction[static_cast<Eigen::Index>(j)];
        fall > 0 && shares_[j] < longest * fall) {
      longest = shares_[j] / fall;
      blocking = j;
    }
  }
  const Array change = mix(images_, direction);
  const double aim = aims.dot(direction);
  const double at_start = (slopes * change).sum() - aim;
  if (!(at_start < 0) || std::isinf(longest)) {
    return false;
  }
  const LineMinimum least = search_line(
      [&](double step) { return (rows_.slopes(z + step * change) * change).sum() - aim; }, at_start,
      longest);

  auto moved = as_eigen(Vector(shares_));
  moved = (moved + least.step * direction).cwiseMax(0);
  if (least.step == longest) {
    shares_[blocking] = 0;
  }
  moved /= moved.sum();
  for (auto j = static_cast<std::ptrdiff_t>(shares_.size()); j-- > 0;) {
    if (shares_[j] == 0) {
      vertices_.erase(vertices_.begin() + j);
      images_.erase(images_.begin() + j);
      shares_.erase(shares_.begin() + j);
    }
  }
  return least.is_smooth;
}

}  // namespace permulearn::detail
