#include "support/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <array>
#include <charconv>
#include <system_error>
#include <utility>

#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {

void reserve_standard_streams() {
  // Each is opened the wrong way round, so that using it still fails.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) {
      [[maybe_unused]] const int held =
          open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }
}

File::File(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail("open");
  }
}

File::File(File&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File::~File() {
  if (descriptor_ >= 0) {
    close(descriptor_);
  }
}

void File::fail(const char* action) const {
  throw std::system_error(errno, std::generic_category(),
                          std::string("cannot ") + action + ' ' + path_.string());
}

void File::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) {
      fail("write");
    }
    bytes.remove_prefix(written < 0 ? 0 : written);
  }
}

std::string File::read(std::uint64_t offset, std::size_t size) const {
  std::string bytes;
  std::size_t done = 0;
  for (ssize_t got = 1; done < size && got != 0; done += got < 0 ? 0 : got) {
    // `size` may be a generous limit, so the room grows with what has been read.
    bytes.resize(std::min(size, 2 * done + (1U << 16U)));
    got = pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno != EINTR) {
      fail("read");
    }
  }
  bytes.resize(done);
  return bytes;
}

std::uint64_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) {
    fail("measure");
  }
  return static_cast<std::uint64_t>(status.st_size);
}

void File::truncate(std::uint64_t size) {
  if (ftruncate(descriptor_, static_cast<off_t>(size)) != 0) {
    fail("shorten");
  }
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) {
    fail("write");
  }
}

File::Lock File::try_lock() {
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) {
    return Lock::taken;
  }
  if (errno == EWOULDBLOCK) {
    return Lock::held_by_another;
  }
  // Some cluster file systems have only record locks, and some have none.
  struct flock whole {};
  whole.l_type = F_WRLCK;
#ifdef __linux__
  constexpr int command = F_OFD_SETLK;  // It keeps this process's other experiments out too.
#else
  constexpr int command = F_SETLK;
#endif
  if (fcntl(descriptor_, command, &whole) == 0) {
    return Lock::taken;
  }
  return errno == EAGAIN || errno == EACCES ? Lock::held_by_another : Lock::unsupported;
}

AtomicFile::AtomicFile(const std::filesystem::path& path)
    : path_(path),
      draft_path_(path.parent_path() / ('.' + path.filename().string() + ".draft")),
      draft_(draft_path_, O_WRONLY | O_CREAT | O_TRUNC) {}

AtomicFile::~AtomicFile() { unlink(draft_path_.c_str()); }

AtomicFile& AtomicFile::operator<<(std::string_view text) {
  pending_ += text;
  if (pending_.size() > std::size_t{1} << 18U) {
    draft_.write(pending_);
    pending_.clear();
  }
  return *this;
}

AtomicFile& AtomicFile::operator<<(double number) {
  append_number(pending_, number);
  return *this;
}

void AtomicFile::commit() {
  draft_.write(pending_);
  draft_.sync();
  std::filesystem::rename(draft_path_, path_);
  sync_folder(path_.parent_path());
}

void sync_folder(const std::filesystem::path& folder) {
  // Some file systems cannot open or sync a folder, and then no more can be done.
  if (const int opened = open((folder / ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
      opened >= 0) {
    fsync(opened);
    close(opened);
  }
}

std::string read_start(const std::filesystem::path& path) {
  return File(path, O_RDONLY).read(0, 1 << 14);
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  AtomicFile file(path);
  file << text;
  file.commit();
}

std::uint64_t hash_bytes(std::string_view bytes) { return XXH64(bytes.data(), bytes.size(), 0); }

std::string hash_file(const std::filesystem::path& path) {
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) {
    return {};
  }
  std::uint64_t hash = 0;
  File(path, O_RDONLY).read_in_pieces([&](const std::string& piece) {
    hash = XXH64(piece.data(), piece.size(), hash);
  });
  std::array<char, 16> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), hash, 16).ptr};
}

}  // namespace permulearn::detail
