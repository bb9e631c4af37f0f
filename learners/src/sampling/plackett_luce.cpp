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

}  // namespace permulearn::detail
