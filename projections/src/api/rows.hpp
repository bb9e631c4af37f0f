#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "permulearn/projections/projector.hpp"

namespace permulearn::detail {

/// One projector for each thread, made when it is first needed and kept for later calls.
using RowProjectors = std::vector<std::optional<Projector>>;

/// Projects rows of `items` entries. Of several bad rows, the first is reported. Returns the work.
WorkCounts project_rows(RowProjectors& projectors, const std::function<Projector()>& make_projector,
                        std::size_t items, ConstVector points, Vector xs, Space space,
                        unsigned threads);

}  // namespace permulearn::detail
