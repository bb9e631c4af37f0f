#pragma once

#include "permulearn/core/export.hpp"
#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {

/// Equal rankings. Positions count from 0, and tied items share the mean of theirs.
struct Ballot {
  struct Place {
    std::size_t item;
    double position;
  };

  std::int64_t count = 0;
  std::vector<Place> listed;
};

struct Election {
  std::vector<std::string> names;  ///< In the header's order.
  std::vector<Ballot> ballots;     ///< At least one, and none with a count of 0.
};

/// Reads PrefLib's soc, soi, toc and toi files, in the current format or the one before 2022.
PERMULEARN_EXPORT Election read_ballots(TextFile& file);

}  // namespace permulearn::detail
