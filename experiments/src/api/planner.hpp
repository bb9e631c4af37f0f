#pragma once

#include "config/plan.hpp"

namespace permulearn::detail {

struct PlanOptions {
  /// So many runs at once must fit in memory.
  unsigned threads = 1;
  /// Asked while a component's exception is handled. If it says no, or is empty, the exception will
  /// fail only that component's runs.
  std::function<bool()> must_rethrow = {};
  /// Reads files as they were read for result folders of format 1.
  bool reads_as_format_1 = false;
  /// Leaves the log alone, for a plan that only describes stored runs.
  bool is_silent = false;
};

/// Reads the data and tries every learner on every point. Throws InputError.
Plan make_plan(Config config, const PlanOptions& options = {});

}  // namespace permulearn::detail
