#pragma once

#include "permulearn/io/detail/text_file.hpp"

// Files that are not text, known by their first bytes. `named` gives messages the file's name.
namespace permulearn::detail {

/// A few compressed bytes can stand for any amount of text.
inline constexpr std::uintmax_t most_unpacked_bytes = std::uintmax_t{1} << 30U;

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }
std::string unpack_gzip(const TextFile& named, std::string_view bytes, std::uintmax_t most_bytes);

inline bool is_numpy_array(std::string_view bytes) { return bytes.starts_with("\x93NUMPY"); }
/// The array as lines of numbers between commas, with digits that read back the same.
std::string numpy_array_as_text(const TextFile& named, std::string_view bytes);

/// Throws InputError, with the way to convert it, for a known format that is not read.
void refuse_other_formats(const TextFile& named, std::string_view bytes);

}  // namespace permulearn::detail
