#include "baselines.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace permulearn::benchmarks {

Textbook::Textbook(ConstVector weights)
    : c_(weights.begin(), weights.end()),
      order_(c_.size()),
      blocks_(c_.size()),
      sorted_(c_.size()),
      y_(c_.size()) {}

void Textbook::sort(ConstVector theta) {
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(),
            [&](std::uint32_t a, std::uint32_t b) { return theta[a] > theta[b]; });
}

void Textbook::pav(ConstVector z, Vector x) {
  sort(z);
  std::size_t size = 0;
  for (std::size_t rank = 0; rank < c_.size(); ++rank) {
    Block block{c_[rank] - z[order_[rank]], 1};
    while (size > 0 && blocks_[size - 1].sum * block.count > block.sum * blocks_[size - 1].count) {
      --size;
      block = {block.sum + blocks_[size].sum, block.count + blocks_[size].count};
    }
    blocks_[size++] = block;
  }
  std::size_t rank = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const double y = blocks_[i].sum / blocks_[i].count;
    for (const std::size_t end = rank + static_cast<std::size_t>(blocks_[i].count); rank < end;
         ++rank) {
      x[order_[rank]] = z[order_[rank]] + y;
    }
  }
}

void Textbook::scaling_pav(ConstVector theta, Vector x) {
  const auto logistic = [](double m) { return 1 / (1 + std::exp(-m)); };
  const std::size_t n = c_.size();
  sort(theta);
  for (std::size_t rank = 0; rank < n; ++rank) {
    sorted_[rank] = theta[order_[rank]];
  }
  const double mean = std::accumulate(c_.begin(), c_.end(), 0.0) / static_cast<double>(n);
  std::fill(y_.begin(), y_.end(), std::log(mean / (1 - mean)) - sorted_.front());
  for (double h = sorted_.front() - sorted_.back(); h > 1e-10;) {
    h /= 2;
    for (std::size_t end = n; end > 0;) {
      const double y = y_[end - 1];
      std::size_t begin = end;
      std::size_t best = end;
      double sum = 0;
      double least = 0;
      for (; begin > 0 && y_[begin - 1] == y; --begin) {
        sum += logistic(sorted_[begin - 1] + y + h) - c_[begin - 1];
        if (sum < least) {
          least = sum;
          best = begin - 1;
        }
      }
      std::fill(y_.data() + best, y_.data() + end, y + h);
      end = begin;
    }
  }
  for (std::size_t rank = 0; rank < n; ++rank) {
    x[order_[rank]] = logistic(sorted_[rank] + y_[rank]);
  }
}

// ρ = (Σ active − 1) / |active| is a lower bound on the threshold, and rises to it.
void Condat::project(ConstVector y, Vector x) {
  double* active = active_.data();
  double* waiting = waiting_.data();
  std::ptrdiff_t size = 0;
  std::ptrdiff_t waits = 0;
  active[size++] = y[0];
  double rho = y[0] - 1;
  for (const double value : y.subspan(1)) {
    if (value > rho) {
      rho += (value - rho) / static_cast<double>(size + 1);
      if (rho <= value - 1) {
        std::copy_n(active, size, waiting + waits);
        waits += size;
        size = 0;
        rho = value - 1;
      }
      active[size++] = value;
    }
  }
  for (std::ptrdiff_t i = 0; i < waits; ++i) {
    if (waiting[i] > rho) {
      active[size++] = waiting[i];
      rho += (waiting[i] - rho) / static_cast<double>(size);
    }
  }
  for (std::ptrdiff_t before = 0; size != before;) {
    before = size;
    for (std::ptrdiff_t i = 0, kept = 0; i < before; ++i) {
      if (active[i] > rho) {
        active[kept++] = active[i];
      } else {
        rho += (rho - active[i]) / static_cast<double>(--size);
      }
    }
  }
  for (std::size_t i = 0; i < y.size(); ++i) {
    x[i] = std::max(y[i] - rho, 0.0);
  }
}

}  // namespace permulearn::benchmarks
