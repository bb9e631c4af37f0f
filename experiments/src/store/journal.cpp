#include "store/journal.hpp"

#include <fcntl.h>

#include <algorithm>

#include "store/fields.hpp"
#include "store/run_record.hpp"

namespace permulearn::detail {
namespace {

constexpr std::string_view entry_marker = "\x89run 2\r\n";
constexpr std::size_t word_bytes = sizeof(std::uint64_t);
/// In an older entry, the third word is the record's own first: its run.
constexpr std::size_t head_bytes = 3 * word_bytes;

struct EntryHead {
  explicit EntryHead(std::string_view bytes) : is_older(!bytes.starts_with(entry_marker)) {
    bytes.remove_prefix(is_older ? 0 : word_bytes);
    from_bytes(take_bytes(bytes, word_bytes), size);
    from_bytes(take_bytes(bytes, word_bytes), hash);
  }

  std::size_t length() const { return is_older ? 2 * word_bytes : head_bytes; }
  /// Whether the entry could stand in the `room` bytes from its start to the end of the file.
  bool fits(std::uint64_t room) const { return size >= word_bytes && size <= room - length(); }

  bool is_older;
  std::uint64_t size = 0;
  std::uint64_t hash = 0;
};

}  // namespace

Journal::Journal(const std::filesystem::path& path, std::size_t runs, bool is_writable,
                 Upgrade upgrade)
    : file_(path, is_writable ? O_RDWR | O_CREAT | O_APPEND : O_RDONLY),
      upgrade_(upgrade),
      entries_(runs) {
  const std::uint64_t size = file_.size();
  while (take_entry(end_, size) || take_next_entry(size)) {
  }
  damaged_bytes_ += size - end_;
  if (is_writable && size == 0) {
    sync_folder(path.parent_path());
  }
  if (is_writable && end_ < size) {
    file_.truncate(end_);
  }
}

bool Journal::take_entry(std::uint64_t offset, std::uint64_t file_size) {
  if (offset + head_bytes > file_size) {
    return false;
  }
  const EntryHead head(file_.read(offset, head_bytes));
  if (!head.fits(file_size - offset)) {
    return false;
  }
  const std::string record = file_.read(offset + head.length(), head.size);
  if (hash_bytes(record) != head.hash) {
    return false;
  }
  damaged_bytes_ += offset - end_;
  index(record, offset + head.length(), head.is_older);
  return true;
}

bool Journal::take_next_entry(std::uint64_t file_size) {
  constexpr std::size_t window = std::size_t{1} << 16U;
  for (std::uint64_t start = end_ + 1; start < file_size; start += window) {
    const std::string bytes = file_.read(start, window + head_bytes - 1);
    for (std::size_t i = 0; i + head_bytes <= bytes.size(); ++i) {
      const std::string_view place = std::string_view(bytes).substr(i, head_bytes);
      const EntryHead head(place);
      // With no marker to go by, only a likely head is worth a checksum.
      std::uint64_t run = 0;
      from_bytes(place.substr(2 * word_bytes), run);
      const bool is_likely = !head.is_older || (head.hash >> 32U != 0 && run < entries_.size());
      if (is_likely && head.fits(file_size - start - i) && take_entry(start + i, file_size)) {
        return true;
      }
    }
  }
  return false;
}

void Journal::index(std::string_view record, std::uint64_t offset, bool is_older) {
  const RecordHead head = is_older ? decode_head(upgrade_(record)) : decode_head(record);
  if (head.run >= entries_.size()) {
    throw InputError("the stored runs belong to another experiment; use a new folder");
  }
  entries_[head.run] = {offset, static_cast<std::uint32_t>(record.size()), !head.failure.empty(),
                        is_older};
  end_ = offset + record.size();
}

std::size_t Journal::failed_runs() const {
  return std::count_if(entries_.begin(), entries_.end(),
                       [](const Entry& entry) { return entry.has_failed; });
}

void Journal::append(std::span<const std::string_view> records) {
  if (is_torn_) {
    file_.truncate(end_);
  }
  unwritten_.clear();
  for (const std::string_view record : records) {
    const std::uint64_t size = record.size();
    const std::uint64_t hash = hash_bytes(record);
    unwritten_.append(entry_marker).append(bytes_of(size)).append(bytes_of(hash)).append(record);
  }
  is_torn_ = true;
  file_.write(unwritten_);
  is_torn_ = false;
  for (const std::string_view record : records) {
    index(record, end_ + head_bytes, false);
  }
  // A write outlives the process. Only a power cut needs more, and that can wait a little.
  if (const auto now = std::chrono::steady_clock::now();
      now - last_sync_ > std::chrono::seconds(10)) {
    sync();
    last_sync_ = now;
  }
}

std::string Journal::read(std::size_t run) const {
  const Entry& entry = entries_[run];
  std::string record = file_.read(entry.offset, entry.size);
  return entry.is_older ? upgrade_(record) : std::move(record);
}

}  // namespace permulearn::detail
