#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace permulearn::detail {

/// The shortest digits that read back as the same double.
std::string format_number(double number);
void append_number(std::string& text, double number);

/// Lower case, without spaces at either end: the form in which names are compared.
std::string normal_name(std::string_view name);

/// `text` in quotes for a message, shortened if long.
std::string quote(std::string_view text);

std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// `did you mean "x"? The choices are: x, y, z`, the question only if one is close to `given`.
std::string suggest(std::string_view given, const std::vector<std::string>& choices);

}  // namespace permulearn::detail
