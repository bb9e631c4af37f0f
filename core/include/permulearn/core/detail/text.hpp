#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "permulearn/core/export.hpp"

namespace permulearn::detail {

/// The shortest digits that read back as the same double.
PERMULEARN_EXPORT std::string format_number(double number);
PERMULEARN_EXPORT void append_number(std::string& text, double number);

/// Lower case, without spaces at either end: the form in which names are compared.
PERMULEARN_EXPORT std::string normal_name(std::string_view name);

/// The length of the UTF-8 character that `text` begins with; 0 if it begins with none.
PERMULEARN_EXPORT std::size_t utf8_length(std::string_view text);

/// `text` in quotes for a message, shortened if long.
PERMULEARN_EXPORT std::string quote(std::string_view text);

PERMULEARN_EXPORT std::string join(const std::vector<std::string>& parts,
                                   std::string_view separator);

/// `did you mean "x"? The choices are: x, y, z`, the question only if one is close to `given`.
PERMULEARN_EXPORT std::string suggest(std::string_view given,
                                      const std::vector<std::string>& choices);

}  // namespace permulearn::detail
