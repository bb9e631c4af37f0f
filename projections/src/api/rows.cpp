#include "api/rows.hpp"

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <exception>
#include <mutex>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/resources.hpp"

namespace permulearn::detail {

WorkCounts project_rows(const std::function<Projector()>& make_projector, std::size_t items,
                        ConstVector points, Vector xs, Space space, unsigned threads) {
  if (points.size() % items != 0) {
    throw InputError(std::to_string(points.size()) + " entries make no whole rows of " +
                     std::to_string(items) + " items; give complete rows");
  }
  require_size("the results", xs.size(), points.size());
  const std::size_t rows = points.size() / items;

  tbb::enumerable_thread_specific<Projector> projectors(make_projector);
  std::mutex mutex;
  std::size_t failed_row = rows;
  std::exception_ptr failure;
  const auto project_range = [&](const tbb::blocked_range<std::size_t>& range) {
    Projector& projector = projectors.local();
    std::size_t row = range.begin();
    try {
      for (; row < range.end(); ++row) {
        projector.project(points.subspan(row * items, items), xs.subspan(row * items, items),
                          space);
      }
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (row < failed_row) {
        failed_row = row;
        failure = std::current_exception();
      }
    }
  };
  if (threads == 1) {
    project_range({0, rows});
  } else {
    const auto cores = usable_cores();
    tbb::task_arena arena(static_cast<int>(threads == 0 ? cores : std::min(threads, cores)));
    arena.execute(
        [&] { tbb::parallel_for(tbb::blocked_range<std::size_t>(0, rows), project_range); });
  }

  if (failure) {
    const std::string place = "row " + std::to_string(failed_row + 1) + ": ";
    try {
      std::rethrow_exception(failure);
    } catch (const InputError& error) {
      throw InputError(place + error.what());
    } catch (const ConvergenceError& error) {
      throw ConvergenceError(place + error.what());
    }
  }
  WorkCounts work;
  for (const Projector& projector : projectors) {
    work += projector.work();
  }
  return work;
}

}  // namespace permulearn::detail
