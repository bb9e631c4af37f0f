#pragma once

#include "permulearn/core/environment.hpp"

namespace permulearn::detail {

/// A run through the records of a file.
class PERMULEARN_EXPORT RecordEpisode : public Episode {
public:
  /// Begins the next round, as `next` does, and returns its record.
  virtual std::size_t next_record(Random& random) = 0;
};

}  // namespace permulearn::detail
