#include "api/rows.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <exception>
#include <mutex>

#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/resources.hpp"

namespace permulearn::detail {
namespace {

WorkCounts work_of(const RowProjectors& projectors) {
  WorkCounts work;
  for (const std::optional<Projector>& projector : projectors) {
    work += projector ? projector->work() : WorkCounts();
  }
  return work;
}

}  // namespace

WorkCounts project_rows(RowProjectors& projectors, const std::function<Projector()>& make_projector,
                        std::size_t items, ConstVector points, Vector xs, Space space,
                        unsigned threads) {
  if (points.size() % items != 0) {
    throw InputError(std::to_string(points.size()) + " entries make no whole rows of " +
                     std::to_string(items) + " items; give complete rows");
  }
  require_size("the results", xs.size(), points.size());
  const std::size_t rows = points.size() / items;

  if (threads != 1) {
    threads = threads == 0 ? usable_cores() : std::min(threads, usable_cores());
  }
  projectors.resize(std::max<std::size_t>(projectors.size(), threads));
  const WorkCounts before = work_of(projectors);
  std::mutex mutex;
  std::size_t failed_row = rows;
  std::exception_ptr failure;
  const auto project_range = [&](const tbb::blocked_range<std::size_t>& range) {
    std::optional<Projector>& own =
        projectors[threads == 1 ? 0 : tbb::this_task_arena::current_thread_index()];
    Projector& projector = own ? *own : own.emplace(make_projector());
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
    tbb::task_arena arena(static_cast<int>(threads));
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
  const WorkCounts after = work_of(projectors);
  return {after.pools - before.pools, after.evaluations - before.evaluations,
          after.visits - before.visits, after.sorts - before.sorts,
          after.warm_starts - before.warm_starts};
}

}  // namespace permulearn::detail
