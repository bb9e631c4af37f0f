#include "store/journal.hpp"

#include <fcntl.h>

#include <algorithm>
#include <array>

#include "permulearn/core/error.hpp"
#include "store/run_record.hpp"

namespace permulearn::detail {
namespace {

/// A record's size and hash.
using EntryHead = std::array<std::uint64_t, 2>;

}  // namespace

Journal::Journal(const std::filesystem::path& path, std::size_t runs, bool is_writable)
    : file_(path, is_writable ? O_RDWR | O_CREAT | O_APPEND : O_RDONLY), entries_(runs) {
  const std::uint64_t size = file_.size();
  for (EntryHead head{}; end_ + sizeof head <= size;) {
    file_.read(end_, sizeof head).copy(reinterpret_cast<char*>(head.data()), sizeof head);
    if (head[0] > size - end_ - sizeof head) {
      break;
    }
    const std::string record = file_.read(end_ + sizeof head, head[0]);
    if (hash_bytes(record) != head[1]) {
      break;
    }
    index(record);
  }
  if (is_writable && end_ < size) {
    file_.truncate(end_);
  }
}

void Journal::index(std::string_view record) {
  const RunRecord head = decode_head(record);
  if (head.run >= entries_.size()) {
    throw InputError("the stored runs belong to another experiment; use a new folder");
  }
  end_ += sizeof(EntryHead);
  entries_[head.run] = {end_, static_cast<std::uint32_t>(record.size()), !head.failure.empty()};
  end_ += record.size();
}

std::size_t Journal::failed_runs() const {
  return std::count_if(entries_.begin(), entries_.end(),
                       [](const Entry& entry) { return entry.has_failed; });
}

void Journal::append(std::string_view record) {
  if (is_torn_) {
    file_.truncate(end_);
  }
  const EntryHead head{record.size(), hash_bytes(record)};
  is_torn_ = true;
  file_.write(std::string(reinterpret_cast<const char*>(head.data()), sizeof head).append(record));
  is_torn_ = false;
  index(record);
  // A write outlives the process. Only a power cut needs more, and that can wait a little.
  if (const auto now = std::chrono::steady_clock::now();
      now - last_sync_ > std::chrono::seconds(10)) {
    sync();
    last_sync_ = now;
  }
}

std::string Journal::read(std::size_t run) const {
  return file_.read(entries_[run].offset, entries_[run].size);
}

}  // namespace permulearn::detail
