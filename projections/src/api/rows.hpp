#pragma once

#include <functional>

#include "permulearn/projections/projector.hpp"

namespace permulearn::detail {

/// Projects rows of `items` entries with one projector a thread, and returns their work. Of
/// several bad rows, the first is reported.
WorkCounts project_rows(const std::function<Projector()>& make_projector, std::size_t items,
                        ConstVector points, Vector xs, Space space, unsigned threads);

}  // namespace permulearn::detail
