#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "permulearn/core/error.hpp"

// Tagged fields: the name's length in 8 bits, the name, the value's length in 64 bits, the value.
// A value is the bytes of a number, a list of numbers, a text, or further fields.
namespace permulearn::detail {

static_assert(std::endian::native == std::endian::little, "numbers are stored little-endian");

inline void require_sound(bool is_sound) {
  if (!is_sound) {
    throw InputError("a stored run is damaged; run the experiment again in a new folder");
  }
}

/// Cuts `size` bytes off the front.
inline std::string_view take_bytes(std::string_view& bytes, std::size_t size) {
  require_sound(size <= bytes.size());
  const std::string_view taken = bytes.substr(0, size);
  bytes.remove_prefix(size);
  return taken;
}

template <class Field>
std::string_view bytes_of(const Field& field) {
  if constexpr (std::is_arithmetic_v<Field>) {
    return {reinterpret_cast<const char*>(&field), sizeof field};
  } else {
    return {reinterpret_cast<const char*>(field.data()), field.size() * sizeof field[0]};
  }
}

template <class Field>
void from_bytes(std::string_view bytes, Field& field) {
  if constexpr (std::is_same_v<Field, bool>) {
    require_sound(bytes.size() == 1);
    field = bytes[0] != 0;
  } else if constexpr (std::is_arithmetic_v<Field>) {
    require_sound(bytes.size() == sizeof field);
    std::memcpy(&field, bytes.data(), sizeof field);
  } else {
    require_sound(bytes.size() % sizeof field[0] == 0);
    field.resize(bytes.size() / sizeof field[0]);
    bytes.copy(reinterpret_cast<char*>(field.data()), bytes.size());
  }
}

struct FieldWriter {
  std::string bytes;

  template <class Field>
  void operator()(std::string_view name, const Field& field) {
    const std::string_view value = bytes_of(field);
    const std::uint64_t size = value.size();
    const std::size_t start = bytes.size();
    bytes.resize(start + 1 + name.size() + sizeof size + size);
    char* next = &bytes[start];
    *next++ = static_cast<char>(name.size());
    for (const std::string_view part : {name, bytes_of(size), value}) {
      next += part.copy(next, part.size());
    }
  }
};

/// A field that is not there keeps its default, and one that nobody asks for is passed over. So
/// fields can be added with no new format.
class FieldReader {
public:
  struct Field {
    std::string_view name;
    std::string_view value;
    mutable bool is_taken = false;
  };

  explicit FieldReader(std::string_view bytes) {
    fields_.reserve(32);  // Enough for a usual record.
    while (!bytes.empty()) {
      const auto length = static_cast<unsigned char>(take_bytes(bytes, 1)[0]);
      const std::string_view name = take_bytes(bytes, length);
      std::uint64_t size = 0;
      from_bytes(take_bytes(bytes, sizeof size), size);
      fields_.push_back({name, take_bytes(bytes, size)});
    }
  }

  const std::vector<Field>& all() const { return fields_; }

  template <class Member>
  void operator()(std::string_view name, Member& member) const {
    for (const Field& field : fields_) {
      if (field.name == name) {
        from_bytes(field.value, member);
        field.is_taken = true;
        return;
      }
    }
  }

private:
  std::vector<Field> fields_;
};

}  // namespace permulearn::detail
