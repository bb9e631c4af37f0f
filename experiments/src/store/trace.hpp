#pragma once

#include "config/plan.hpp"
#include "store/journal.hpp"
#include "store/run_record.hpp"
#include "support/files.hpp"

// trace.csv holds every round of every run, and trace_times.csv what its projections took. Each run
// writes a part of both, and the parts are joined at the end.
namespace permulearn::detail {

std::filesystem::path trace_parts_folder(const std::filesystem::path& folder);
std::filesystem::path trace_part_path(const std::filesystem::path& folder, std::size_t run);
void copy_trace_part(const std::filesystem::path& from, const std::filesystem::path& to,
                     std::size_t run);

/// Whether runs must leave their parts. They need not once trace.csv is whole, since a run that is
/// done again plays the same rounds.
bool gathers_trace(const Plan& plan, const std::filesystem::path& folder);

class TracePart {
public:
  TracePart(const Plan& plan, std::size_t run, const std::filesystem::path& folder);

  void write(const RoundView& round);
  /// `costs` are totals since the first round.
  void write(std::int64_t round, std::span<const ProjectionCost> costs);
  void commit();

private:
  struct Spent {
    std::uint64_t projections = 0;
    std::uint64_t ns = 0;
  };

  AtomicFile file_;
  std::filesystem::path times_path_;
  std::optional<AtomicFile> times_;  ///< Only for a learner that projects.
  std::vector<Spent> spent_;
  std::string prefix_;
  std::size_t width_;
};

/// Writes both files, and removes the parts unless failed runs may yet be repeated.
void join_trace(const Plan& plan, const Journal& journal, const std::filesystem::path& folder);

}  // namespace permulearn::detail
