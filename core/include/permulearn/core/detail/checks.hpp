#pragma once

#include <cstddef>

#include "permulearn/core/export.hpp"

namespace permulearn::detail {

/// Throws InputError unless there are 1 to `max_items` items.
PERMULEARN_EXPORT void require_item_count(std::size_t items);

PERMULEARN_EXPORT [[noreturn]] void refuse_size(const char* what, std::size_t size,
                                                std::size_t items);

/// Throws InputError unless `what` has one entry per item.
inline void require_size(const char* what, std::size_t size, std::size_t items) {
  if (size != items) {
    refuse_size(what, size, items);
  }
}

}  // namespace permulearn::detail
