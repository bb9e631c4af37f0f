// NumPy's .npy: a magic string, a version, the header's length, a Python dict, and the numbers.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "binary_formats.hpp"
#include "permulearn/core/detail/resources.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

std::uint64_t read_bits(std::string_view bytes, bool is_big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    bits = bits << 8U | static_cast<unsigned char>(bytes[is_big_endian ? i : bytes.size() - 1 - i]);
  }
  return bits;
}

double from_half(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10U & 31U);
  const auto fraction = static_cast<double>(bits & 1023U);
  const double size =
      exponent == 31 ? (fraction == 0 ? HUGE_VAL : std::nan(""))
                     : std::ldexp(fraction + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits >> 15U != 0 ? -size : size;
}

/// `type` is as in "<f8".
double read_number(std::string_view bytes, std::string_view type) {
  const std::uint64_t bits = read_bits(bytes, type[0] == '>');
  if (type[1] == 'f') {
    return bytes.size() == 8   ? std::bit_cast<double>(bits)
           : bytes.size() == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                               : from_half(bits);
  }
  const std::size_t unused = 64 - 8 * bytes.size();
  return type[1] == 'i' ? static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused)
                        : static_cast<double>(bits);
}

/// What follows 'key': in the header.
std::string_view header_value(std::string_view header, const std::string& key) {
  const std::size_t place = header.find('\'' + key + "':");
  return place == std::string_view::npos ? "" : trim(header.substr(place + key.size() + 3));
}

/// Empty unless it is a tuple of whole numbers.
std::vector<double> read_shape(std::string_view text) {
  std::vector<double> shape;
  for (text = text.substr(0, text.find(')')); text.size() > 1;) {
    const std::size_t end = std::min(text.find(',', 1), text.size());
    const double size = parse_number(trim(text.substr(1, end - 1))).value_or(-1);
    if (!(size >= 0 && size == std::floor(size))) {
      return {};
    }
    shape.push_back(size);
    text.remove_prefix(end);
  }
  return shape;
}

}  // namespace

std::string numpy_array_as_text(const TextFile& named, std::string_view bytes) {
  const auto take = [&](std::uint64_t size) {
    if (size > bytes.size()) {
      named.refuse(0, "the NumPy array is cut short; save it again");
    }
    const std::string_view taken = bytes.substr(0, size);
    bytes.remove_prefix(size);
    return taken;
  };
  const bool is_version_1 = take(8)[6] == 1;
  const std::string_view header = take(read_bits(take(is_version_1 ? 2 : 4), false));

  const std::string_view described = header_value(header, "descr");
  const std::string_view type =
      described.size() >= 5 && described[4] == '\'' ? described.substr(1, 3) : "???";
  constexpr std::array<std::string_view, 12> known{"f8", "f4", "f2", "i8", "i4", "i2",
                                                   "i1", "u8", "u4", "u2", "u1", "b1"};
  if (std::find(known.begin(), known.end(), type.substr(1)) == known.end()) {
    named.refuse(0, "the NumPy array's type is " + quote(described.substr(0, described.find(','))) +
                        "; save plain real numbers, as with array.astype(float)");
  }
  const std::vector<double> shape = read_shape(header_value(header, "shape"));
  if (shape.empty() || shape.size() > 2 || shape.front() == 0 || shape.back() == 0) {
    const std::string_view written = header_value(header, "shape");
    named.refuse(0, "the NumPy array's shape is " +
                        quote(written.substr(0, written.find(')') + 1)) +
                        "; give one row for each round and one column for each item");
  }
  const auto width = static_cast<std::size_t>(type[2] - '0');
  const double count = shape.back() * (shape.size() == 2 ? shape.front() : 1);
  if (count * static_cast<double>(width) != static_cast<double>(bytes.size())) {
    named.refuse(0,
                 "the NumPy array's size does not fit its shape, so it is cut short or joined to "
                 "another; save it again");
  }
  require_memory(64 * count, "reading " + named.name, "give a smaller file");

  const auto columns = static_cast<std::size_t>(shape.back());
  const std::size_t rows = static_cast<std::size_t>(count) / columns;
  const bool is_by_column = header_value(header, "fortran_order").starts_with("True");
  std::string text;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column) {
      const std::size_t place = is_by_column ? column * rows + row : row * columns + column;
      append_number(text, read_number(bytes.substr(place * width, width), type));
      text += column + 1 < columns ? ',' : '\n';
    }
  }
  return text;
}

}  // namespace permulearn::detail
