#pragma once

#include <chrono>
#include <vector>

#include "support/files.hpp"

namespace permulearn::detail {

/// The file of finished runs. Each is appended with its length and checksum as soon as it ends,
/// so whatever stops the process can cost only a torn last entry.
class Journal {
public:
  /// Opens or creates it and drops a torn end, or opens it only to read.
  Journal(const std::filesystem::path& path, std::size_t runs, bool is_writable);

  bool has(std::size_t run) const { return entries_[run].size > 0; }
  bool has_failed(std::size_t run) const { return entries_[run].has_failed; }
  std::size_t failed_runs() const;

  /// Takes an encoded RunRecord, which replaces any earlier one of its run.
  void append(std::string_view record);
  std::string read(std::size_t run) const;
  void sync() { file_.sync(); }

private:
  struct Entry {
    std::uint64_t offset = 0;
    std::uint32_t size = 0;
    bool has_failed = false;
  };

  void index(std::string_view record);

  File file_;
  std::vector<Entry> entries_;
  std::uint64_t end_ = 0;
  bool is_torn_ = false;
  std::chrono::steady_clock::time_point last_sync_ = std::chrono::steady_clock::now();
};

}  // namespace permulearn::detail
