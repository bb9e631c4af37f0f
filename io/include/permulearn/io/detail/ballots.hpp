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

/// Reads PrefLib's soc, soi, toc, toi and cat files, in the current format or the one before 2022.
/// Result folders of format 1 may rest on a file that was cut within its last ballot.
PERMULEARN_EXPORT Election read_preflib(TextFile& file, bool takes_cut_file = false);

/// Reads a table whose rows are ballots, and whose columns are the first choice, the second and so
/// on. Items stand in the order that they first appear.
PERMULEARN_EXPORT Election read_ballot_table(TextFile& file, std::optional<bool> has_header);

}  // namespace permulearn::detail
