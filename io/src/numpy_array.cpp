// NumPy's .npy: a magic string, a version, the header's length, a Python dict, and the numbers.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <utility>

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

/// The header's values by key, without white space, comments and quotes. Python allows those
/// anywhere, and any order of the keys, of which the last counts.
std::map<std::string, std::string> read_header(std::string_view text) {
  std::map<std::string, std::string> values;
  std::string key;
  std::string taken;
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    const int change = (std::string_view("{[(").find(letter) != std::string_view::npos ? 1 : 0) -
                       (std::string_view("}])").find(letter) != std::string_view::npos ? 1 : 0);
    if (letter == '#') {
      i = std::min(text.find('\n', i), text.size());
    } else if (depth == 1 && letter == ':') {
      key = std::exchange(taken, {});
    } else if (depth == 1 && (letter == ',' || change < 0)) {
      values[std::exchange(key, {})] = std::exchange(taken, {});
    } else if (depth > 0 && letter > ' ' && letter != '\'' && letter != '"') {
      taken += letter;
    }
    depth += change;
  }
  return values;
}

/// The byte order, the kind and the width, as in "<f8", from any of NumPy's spellings of a plain
/// real type. Empty for any other type.
std::string read_type(std::string_view type) {
  const char order = type.starts_with('>') ? '>' : '<';
  type.remove_prefix(type.find_first_of("<>=|") == 0 ? 1 : 0);
  constexpr std::array<std::array<std::string_view, 3>, 12> spellings{{{"f8", "d", "float64"},
                                                                       {"f4", "f", "float32"},
                                                                       {"f2", "e", "float16"},
                                                                       {"i8", "q", "int64"},
                                                                       {"i4", "i", "int32"},
                                                                       {"i2", "h", "int16"},
                                                                       {"i1", "b", "int8"},
                                                                       {"u8", "Q", "uint64"},
                                                                       {"u4", "I", "uint32"},
                                                                       {"u2", "H", "uint16"},
                                                                       {"u1", "B", "uint8"},
                                                                       {"b1", "?", "bool"}}};
  for (const auto& names : spellings) {
    if (std::ranges::count(names, type) > 0) {
      return order + std::string(names[0]);
    }
  }
  return {};
}

/// Empty unless it is a tuple of whole numbers. Python 2 ended each with an L.
std::vector<double> read_shape(std::string text) {
  std::erase(text, 'L');
  std::vector<double> shape;
  for (text = text.substr(0, text.find(')')); text.size() > 1;) {
    const std::size_t end = std::min(text.find(',', 1), text.size());
    const double size = parse_number(text.substr(1, end - 1)).value_or(-1);
    if (!(size >= 0 && size == std::floor(size))) {
      return {};
    }
    shape.push_back(size);
    text.erase(0, end);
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
  auto header = read_header(take(read_bits(take(is_version_1 ? 2 : 4), false)));

  const std::string type = read_type(header["descr"]);
  if (type.empty()) {
    named.refuse(0, "the NumPy array's type is " + quote(header["descr"]) +
                        "; save plain real numbers, as with array.astype(float)");
  }
  const std::vector<double> shape = read_shape(header["shape"]);
  if (shape.empty() || shape.size() > 2 || shape.front() == 0 || shape.back() == 0) {
    std::string written;
    for (const char letter : header["shape"]) {
      written.append(1, letter).append(letter == ',' ? " " : "");
    }
    named.refuse(0, "the NumPy array's shape is " + quote(written) +
                        "; give one row for each round and one column for each item");
  }
  const std::string& by_column = header["fortran_order"];
  if (by_column != "True" && by_column != "False") {
    named.refuse(0, "the NumPy array's fortran_order is " + quote(by_column) +
                        ", and neither True nor False; save it again");
  }
  const auto width = static_cast<std::size_t>(type[2] - '0');
  const double count = shape.back() * (shape.size() == 2 ? shape.front() : 1);
  if (count * static_cast<double>(width) != static_cast<double>(bytes.size())) {
    named.refuse(0,
                 "the NumPy array's size does not fit its shape, so it is cut short or joined to "
                 "another; save it again");
  }
  // A number takes up to 25 bytes of text, twice over while that grows, and then a double.
  require_memory(64 * count, "reading " + named.name, "give a smaller file");

  const auto columns = static_cast<std::size_t>(shape.back());
  const std::size_t rows = static_cast<std::size_t>(count) / columns;
  const bool is_by_column = by_column == "True";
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
