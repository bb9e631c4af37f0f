#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>

#include "binary_formats.hpp"
#include "permulearn/core/detail/resources.hpp"

namespace permulearn::detail {

std::string unpack_gzip(const TextFile& named, std::string_view bytes, std::uintmax_t most_bytes) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  most_bytes = std::min(most_bytes, most_unpacked_bytes);
  std::string text;
  std::array<char, 1 << 16> piece{};
  for (;;) {
    const auto offered = static_cast<uInt>(std::min<std::size_t>(bytes.size(), 1U << 30U));
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    bytes.remove_prefix(offered - stream.avail_in);
    if (status != Z_OK && status != Z_STREAM_END) {
      named.refuse(0, std::string("its gzip data is ") +
                          (status == Z_BUF_ERROR ? "cut short" : "damaged") +
                          "; fetch or pack it again");
    }
    const std::size_t size = text.size() + piece.size() - stream.avail_out;
    if (size > most_bytes) {
      named.refuse(0, "it unpacks to more than the limit of " + std::to_string(most_bytes >> 20U) +
                          " MiB; unpack it yourself, or give a smaller file");
    }
    require_memory(bytes_to_read_a_byte * static_cast<double>(size), "reading " + named.name,
                   "give a smaller file");
    text.append(piece.data(), size - text.size());
    if (status == Z_STREAM_END) {
      // Files that were packed one by one may be joined, and zeros may pad the last.
      if (bytes.find_first_not_of('\0') == std::string_view::npos) {
        return text;
      }
      inflateReset(&stream);
    }
  }
}

}  // namespace permulearn::detail
