#include "permulearn/core/detail/checks.hpp"

#include "permulearn/core/polytope.hpp"

namespace permulearn::detail {

void require_item_count(std::size_t items) {
  if (items == 0) {
    throw InputError("there are no items; give at least one");
  }
  if (items > max_items) {
    throw InputError(std::to_string(items) + " items are too many; the limit is " +
                     std::to_string(max_items));
  }
}

void refuse_size(const char* what, std::size_t size, std::size_t items) {
  throw InputError(std::to_string(size) + " entries in " + what + ", but " + std::to_string(items) +
                   " are needed; give one for each item");
}

}  // namespace permulearn::detail
