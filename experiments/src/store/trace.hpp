#pragma once

#include "config/plan.hpp"
#include "store/journal.hpp"
#include "store/run_record.hpp"
#include "support/files.hpp"

// trace.csv: every round of every run. Each run writes a part, and the parts are joined at the end.
namespace permulearn::detail {

std::filesystem::path trace_parts_folder(const std::filesystem::path& folder);
std::filesystem::path trace_part_path(const std::filesystem::path& folder, std::size_t run);

/// Whether runs must leave their parts. They need not once trace.csv is whole, since a run that is
/// done again plays the same rounds.
bool gathers_trace(const Plan& plan, const std::filesystem::path& folder);

class TracePart {
public:
  TracePart(const Plan& plan, std::size_t run, const std::filesystem::path& folder);

  void write(const RoundView& round);
  void commit() { file_.commit(); }

private:
  AtomicFile file_;
  std::string prefix_;
  std::size_t width_;
};

/// Writes trace.csv, and removes the parts unless failed runs may yet be repeated.
void join_trace(const Plan& plan, const Journal& journal, const std::filesystem::path& folder);

}  // namespace permulearn::detail
