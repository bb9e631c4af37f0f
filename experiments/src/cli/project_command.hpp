#pragma once

#include <string>

namespace permulearn::detail {

struct ProjectOptions {
  std::string file;
  std::string polytope;
  std::string divergence;
  std::string backend = "auto";
  std::string stats;
  bool is_dual = false;
};

/// Prints the projection of each row. If any row is bad, it prints none.
void project_file(const ProjectOptions& options);

}  // namespace permulearn::detail
