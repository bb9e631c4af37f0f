#include "store/metrics.hpp"

#include <algorithm>

#include "permulearn/experiments/detail/experiment.hpp"

namespace permulearn::detail {

std::vector<std::int64_t> checkpoints(std::int64_t rounds) {
  constexpr std::int64_t even_steps = 50;
  std::vector<std::int64_t> marks;
  marks.reserve(4 * even_steps);
  for (std::int64_t step = 1; step <= even_steps; ++step) {
    marks.push_back((rounds * step + even_steps - 1) / even_steps);
  }
  for (std::int64_t power = 1; power < rounds; power *= 10) {
    for (const std::int64_t hundredths : {100, 125, 160, 200, 250, 320, 400, 500, 640, 800}) {
      marks.push_back(std::min(rounds, power * hundredths / 100));
    }
  }
  std::inplace_merge(marks.begin(), marks.begin() + even_steps, marks.end());
  marks.erase(std::unique(marks.begin(), marks.end()), marks.end());
  return marks;
}

Value describe_metrics() {
  Value described;
  for (std::size_t metric = 0; metric < Metric::bound; ++metric) {
    described.set(metrics[metric].name,
                  Value::Object{{"title", metrics[metric].title},
                                {"is_bounded", metrics[metric].is_bounded},
                                {"is_outcome", metrics[metric].is_outcome},
                                {"is_gain", metrics[metric].is_gain},
                                {"is_logarithmic", metrics[metric].is_logarithmic}});
  }
  return described;
}

}  // namespace permulearn::detail
