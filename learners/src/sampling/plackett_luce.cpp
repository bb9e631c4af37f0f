#include "sampling/plackett_luce.hpp"

#include <algorithm>
#include <cmath>

#include "permulearn/core/detail/kernels.hpp"

namespace permulearn::detail {

void draw_plackett_luce(ConstVector scores, Random& random, Ranker& ranker, Vector noisy,
                        Vector vertex) {
  random.gumbel(noisy);
  add_scaled(noisy, 1, scores);
  ranker.rank(noisy, vertex);
}

void plackett_luce_mean(ConstVector scores, Vector mean) {
  std::fill(mean.begin(), mean.end(), 1);
  for (std::size_t u = 0; u < scores.size(); ++u) {
    for (std::size_t v = 0; v < u; ++v) {
      const double wins = 1 / (1 + std::exp(scores[v] - scores[u]));
      mean[u] += wins;
      mean[v] += 1 - wins;
    }
  }
}

// With a = eˢ and p_uv = a_u / (a_u + a_v), let Q(u; v, x) = p_vu p_xu a_u / (a_u + a_v + a_x).
// Then C_uv = −p_uv p_vu + Σ_x [Q(x; u, v) − Q(u; v, x) − Q(v; u, x)], and rows sum to 0. Only
// differences of scores are exponentiated, so an overflow gives the right limit.
void plackett_luce_covariance(ConstVector scores, Vector odds, Vector covariance) {
  const std::size_t n = scores.size();
  for (std::size_t u = 0; u < n; ++u) {
    for (std::size_t v = 0; v < n; ++v) {
      odds[u * n + v] = std::exp(scores[v] - scores[u]);
    }
  }
  const auto against = [&](std::size_t u, std::size_t v) { return odds[u * n + v]; };
  const auto q = [&](std::size_t u, std::size_t v, std::size_t x) {
    return 1 / ((1 + against(v, u)) * (1 + against(x, u)) * (1 + against(u, v) + against(u, x)));
  };
  std::fill(covariance.begin(), covariance.end(), 0);
  for (std::size_t u = 0; u < n; ++u) {
    for (std::size_t v = 0; v < u; ++v) {
      double entry = -1 / ((1 + against(u, v)) * (1 + against(v, u)));
      for (std::size_t x = 0; x < n; ++x) {
        entry += x != u && x != v ? q(x, u, v) - q(u, v, x) - q(v, u, x) : 0;
      }
      covariance[u * n + v] = covariance[v * n + u] = entry;
      covariance[u * n + u] -= entry;
      covariance[v * n + v] -= entry;
    }
  }
}

}  // namespace permulearn::detail
