#pragma once

#include <filesystem>

#include "permulearn/core/value.hpp"
#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {

/// JSON with // and /* */ comments. Refuses repeated keys and deep nesting.
Value parse_json(const TextFile& file);

Value read_json(const std::filesystem::path& path);

/// On one line, or indented with a final line end. A number that is not finite becomes null.
std::string to_json(const Value& value, bool is_indented = false);

/// An absolute path as it was before `to_json`, which escapes its bytes that are not UTF-8.
std::string unescape_path(std::string_view text);

/// The member `key` of an object from a stored file. Throws InputError if there is none.
const Value& member(const Value& object, std::string_view key);

}  // namespace permulearn::detail
