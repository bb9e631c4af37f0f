#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace permulearn::detail {

/// Fills any standard stream that is closed, or the next file opened would take its place, and the
/// log would land in it.
void reserve_standard_streams();

/// An open file. Failures throw std::system_error with its path.
class File {
public:
  enum class Lock { taken, held_by_another, unsupported };

  /// `flags` are those of open(2).
  File(std::filesystem::path path, int flags);
  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  void write(std::string_view bytes);
  /// Fewer than `size` bytes only at the end of the file.
  std::string read(std::uint64_t offset, std::size_t size) const;
  std::uint64_t size() const;
  void truncate(std::uint64_t size);
  void sync();
  /// Locks it until it is closed, or its process dies.
  Lock try_lock();

  /// Calls take(bytes) for each piece of the file in turn.
  template <class Take>
  void read_in_pieces(Take take) const {
    constexpr std::size_t piece = std::size_t{1} << 20U;
    for (std::uint64_t offset = 0, end = size(); offset < end; offset += piece) {
      take(read(offset, std::min<std::uint64_t>(piece, end - offset)));
    }
  }

private:
  [[noreturn]] void fail(const char* action) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// A file that appears whole at `commit`, or not at all.
class AtomicFile {
public:
  explicit AtomicFile(const std::filesystem::path& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  AtomicFile& operator<<(std::string_view text);
  /// Writes the shortest digits that read back the same.
  AtomicFile& operator<<(double number);
  void commit();

private:
  std::filesystem::path path_;
  std::filesystem::path draft_path_;
  File draft_;
  std::string pending_;
};

/// Makes new names in the folder outlast a power cut.
void sync_folder(const std::filesystem::path& folder);

/// Enough of its beginning to hold a header.
std::string read_start(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view text);

std::uint64_t hash_bytes(std::string_view bytes);
/// In hexadecimal; empty for anything but a regular file.
std::string hash_file(const std::filesystem::path& path);

}  // namespace permulearn::detail
