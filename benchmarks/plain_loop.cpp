// The loop that a researcher would write in place of permulearn: one file, no virtual call, no
// timer inside, and no check. It plays one learner against Bernoulli losses.
//
//     plain_loop LEARNER ITEMS ROUNDS ETA SEED [fair|real|dcg]
//
// prints the nanoseconds per round, then the realised, expected and pseudo regret. The last word
// makes the coins fair, draws rows of a table of real losses, or takes the weights of DCG.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string_view>
#include <vector>

namespace {

using Numbers = std::vector<double>;

/// SplitMix64 (Steele, Lea and Flood 2014).
struct Generator {
  std::uint64_t state;

  double uniform() {
    std::uint64_t z = state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30U) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27U) * 0x94d049bb133111ebU;
    return static_cast<double>(static_cast<std::int64_t>((z ^ z >> 31U) >> 11U)) * 0x1p-53;
  }
};

enum class Rule { hedge, exp3, tsallis_inf };

template <Rule rule>
struct SimplexLearner {
  SimplexLearner(std::size_t n, double rate)
      : eta(rate), weights(n), x(n), totals(n), level(std::sqrt(static_cast<double>(n))) {
    weights[0] = 1;
  }

  void play(Generator& random, double round) {
    const double least = *std::min_element(totals.begin(), totals.end());
    if constexpr (rule == Rule::tsallis_inf) {
      solve_tsallis(least, eta / 2 / std::sqrt(round));
    } else {
      double sum = 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        sum += x[i] = std::exp(eta * (least - totals[i]));
      }
      for (double& share : x) {
        share *= 1 / sum;
      }
    }
    double left = random.uniform();
    for (arm = 0; arm + 1 < x.size() && (left -= x[arm]) >= 0;) {
      ++arm;
    }
  }

  /// Newton's steps on Σ(level + rate · gap)⁻² = 1, from the last round's level.
  void solve_tsallis(double least, double rate) {
    for (;;) {
      double sum = 0;
      double slope = 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        const double root = 1 / (level + rate * (totals[i] - least));
        sum += x[i] = root * root;
        slope += x[i] * root;
      }
      if (std::abs(sum - 1) < 1e-12) {
        return;
      }
      level = std::max(1.0, level + (sum - 1) / (2 * slope));
    }
  }

  double cost(const Numbers& losses) const { return losses[arm]; }

  void observe(const Numbers& losses) {
    if constexpr (rule == Rule::hedge) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        totals[i] += losses[i];
      }
    } else {
      totals[arm] += losses[arm] / x[arm];
    }
  }

  double eta;
  Numbers weights, x, totals;
  double level;
  std::size_t arm = 0;
};

/// FTRL on the permutahedron.
template <bool is_entropy>
struct RankingLearner {
  /// The pooled value rises with numerator / denominator.
  struct Block {
    double numerator;
    double denominator;
    std::size_t end;
  };
  struct Donor {
    std::size_t item;
    double surplus;
  };

  RankingLearner(std::size_t n, double rate)
      : eta(rate), weights(n), x(n), totals(n), z(n), vertex(n), order(n), blocks(n), donors(n) {
    std::iota(weights.rbegin(), weights.rend(), 1.0);
    std::iota(order.begin(), order.end(), 0);
  }

  void play(Generator& random, double /*round*/) {
    sort_by_insertion();
    project();
    draw(random);
  }

  void sort_by_insertion() {
    for (std::size_t rank = 1; rank < order.size(); ++rank) {
      const std::size_t item = order[rank];
      std::size_t place = rank;
      for (; place > 0 && totals[order[place - 1]] > totals[item]; --place) {
        order[place] = order[place - 1];
      }
      order[place] = item;
    }
  }

  void project() {
    // From the middle, so that a long run neither overflows nor underflows.
    const double middle = (totals[order.front()] + totals[order.back()]) / 2;
    std::size_t size = 0;
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
      const double theta = eta * (middle - totals[order[rank]]);
      z[rank] = is_entropy ? std::exp(theta) : theta;
      Block block = is_entropy ? Block{weights[rank], z[rank], rank + 1}
                               : Block{weights[rank] - theta, 1, rank + 1};
      for (; size > 0 && blocks[size - 1].numerator * block.denominator >
                             block.numerator * blocks[size - 1].denominator;
           --size) {
        block.numerator += blocks[size - 1].numerator;
        block.denominator += blocks[size - 1].denominator;
      }
      blocks[size++] = block;
    }
    for (std::size_t i = 0, rank = 0; i < size; ++i) {
      if (blocks[i].end == rank + 1) {
        x[order[rank]] = weights[rank];
        ++rank;
        continue;
      }
      const double value = blocks[i].numerator / blocks[i].denominator;
      for (; rank < blocks[i].end; ++rank) {
        x[order[rank]] = is_entropy ? z[rank] * value : z[rank] + value;
      }
    }
  }

  /// Each rank that lacks weight swaps with the latest ones that have too much.
  void draw(Generator& random) {
    std::size_t size = 0;
    for (std::size_t rank = 0; rank < order.size(); ++rank) {
      const std::size_t item = order[rank];
      vertex[item] = weights[rank];
      double lack = x[item] - weights[rank];
      while (lack > 0 && size > 0) {
        Donor& donor = donors[size - 1];
        const double moved = std::min(donor.surplus, lack);
        if (random.uniform() * (x[donor.item] + donor.surplus - x[item] + lack) < moved) {
          std::swap(vertex[donor.item], vertex[item]);
        }
        donor.surplus -= moved;
        lack -= moved;
        size -= donor.surplus > 0 ? 0 : 1;
      }
      if (lack < 0) {
        donors[size++] = {item, -lack};
      }
    }
  }

  double cost(const Numbers& losses) const {
    return std::inner_product(vertex.begin(), vertex.end(), losses.begin(), 0.0);
  }

  void observe(const Numbers& losses) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      totals[i] += losses[i];
    }
  }

  double eta;
  Numbers weights, x, totals, z, vertex;
  std::vector<std::size_t> order;
  std::vector<Block> blocks;
  std::vector<Donor> donors;
};

double best_loss(const Numbers& weights, Numbers losses) {
  std::sort(losses.begin(), losses.end());
  return std::inner_product(weights.begin(), weights.end(), losses.begin(), 0.0);
}

template <class Learner>
void run(std::size_t n, double rounds, double eta, std::uint64_t seed, std::string_view variation) {
  Generator random{seed};
  Numbers means(n);
  for (std::size_t i = 0; i < n; ++i) {
    const auto other = static_cast<std::size_t>(random.uniform() * static_cast<double>(i + 1));
    means[i] =
        variation == "fair" ? 0.5 : 0.2 + 0.6 * static_cast<double>(i) / static_cast<double>(n - 1);
    std::swap(means[i], means[other]);
  }
  Numbers table(variation == "real" ? 512 * n : 0);
  for (std::size_t i = 0; i < table.size(); ++i) {
    table[i] = means[i % n] + 0.4 * (random.uniform() - 0.5);
  }
  Learner learner(n, eta);
  for (std::size_t rank = 0; variation == "dcg" && rank < n; ++rank) {
    learner.weights[rank] = 1 / std::log2(static_cast<double>(rank + 2));
  }
  Numbers losses(n);
  Numbers totals(n);
  double realised = 0;
  double expected = 0;
  double pseudo = 0;

  const auto start = std::chrono::steady_clock::now();
  for (std::int64_t round = 1; round <= static_cast<std::int64_t>(rounds); ++round) {
    learner.play(random, static_cast<double>(round));
    const double* row =
        table.empty() ? nullptr : &table[static_cast<std::size_t>(512 * random.uniform()) * n];
    for (std::size_t i = 0; i < n; ++i) {
      // A sign bit, so that no compiler makes a branch of the coin.
      losses[i] =
          row != nullptr ? row[i] : static_cast<double>(std::signbit(random.uniform() - means[i]));
      totals[i] += losses[i];
      expected += learner.x[i] * losses[i];
    }
    realised += learner.cost(losses);
    pseudo += learner.cost(means);
    learner.observe(losses);
  }
  const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;

  const double best = best_loss(learner.weights, totals);
  std::printf("%.17g %.17g %.17g %.17g\n", took.count() / rounds, realised - best, expected - best,
              pseudo - rounds * best_loss(learner.weights, means));
}

}  // namespace

int main(int argc, char** argv) {
  const std::string_view name = argc >= 6 ? argv[1] : "";
  const auto chosen = name == "hedge"            ? run<SimplexLearner<Rule::hedge>>
                      : name == "exp3"           ? run<SimplexLearner<Rule::exp3>>
                      : name == "tsallis_inf"    ? run<SimplexLearner<Rule::tsallis_inf>>
                      : name == "ftrl_entropy"   ? run<RankingLearner<true>>
                      : name == "ftrl_euclidean" ? run<RankingLearner<false>>
                                                 : nullptr;
  if (chosen == nullptr) {
    std::puts(
        "usage: plain_loop hedge|exp3|tsallis_inf|ftrl_entropy|ftrl_euclidean ITEMS ROUNDS ETA "
        "SEED [fair|real|dcg]");
    return 2;
  }
  chosen(std::strtoul(argv[2], nullptr, 10), std::strtod(argv[3], nullptr),
         std::strtod(argv[4], nullptr), std::strtoull(argv[5], nullptr, 10),
         argc > 6 ? argv[6] : "");
  return 0;
}
