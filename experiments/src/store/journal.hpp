#pragma once

#include <chrono>
#include <span>
#include <vector>

#include "support/files.hpp"

namespace permulearn::detail {

inline constexpr const char* journal_name = "runs.bin";

/// The file of finished runs. Each is appended as soon as it ends: a marker, the record's length,
/// its checksum, and the record. So whatever stops the process can tear only the last entry, and
/// after a damaged one the reader finds the next. Older entries have no marker, and may come first.
class Journal {
public:
  /// Turns the record of an older entry into one of today.
  using Upgrade = std::string (*)(std::string_view record);

  /// Opens or creates it and drops a torn end, or opens it only to read.
  Journal(const std::filesystem::path& path, std::size_t runs, bool is_writable, Upgrade upgrade);

  bool has(std::size_t run) const { return entries_[run].size > 0; }
  bool has_failed(std::size_t run) const { return entries_[run].has_failed; }
  std::size_t failed_runs() const;
  /// How many bytes were in no sound entry when it was opened.
  std::uint64_t damaged_bytes() const { return damaged_bytes_; }

  /// Takes an encoded RunRecord, which replaces any earlier one of its run.
  void append(std::string_view record) { append({&record, 1}); }
  /// Several, in one write.
  void append(std::span<const std::string_view> records);
  std::string read(std::size_t run) const;
  void sync() { file_.sync(); }

private:
  struct Entry {
    std::uint64_t offset = 0;
    std::uint32_t size = 0;
    bool has_failed = false;
    bool is_older = false;
  };

  /// Indexes the entry at `offset` and moves `end_` past it, if it is sound.
  bool take_entry(std::uint64_t offset, std::uint64_t file_size);
  /// The same for the first sound entry after the one at `end_`.
  bool take_next_entry(std::uint64_t file_size);
  void index(std::string_view record, std::uint64_t offset, bool is_older);

  File file_;
  Upgrade upgrade_;
  std::vector<Entry> entries_;
  std::uint64_t end_ = 0;
  std::uint64_t damaged_bytes_ = 0;
  std::string unwritten_;
  bool is_torn_ = false;
  std::chrono::steady_clock::time_point last_sync_ = std::chrono::steady_clock::now();
};

}  // namespace permulearn::detail
