#include "permulearn/core/detail/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <numeric>

namespace permulearn::detail {
namespace {

constexpr std::size_t longest_quoted = 80;

/// Insertions, deletions and replacements that turn one text into the other.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

void append_number(std::string& text, double number) {
  std::array<char, 32> digits;
  char* const first = digits.data();
  char* const last = first + digits.size();
  // A whole number of up to 15 digits is exact, and is written with no exponent.
  const bool is_count = std::abs(number) < 1e15 && number == std::floor(number);
  text.append(first, is_count ? std::to_chars(first, last, static_cast<std::int64_t>(number)).ptr
                              : std::to_chars(first, last, number).ptr);
}

std::string format_number(double number) {
  std::string text;
  append_number(text, number);
  return text;
}

std::string normal_name(std::string_view name) {
  const std::size_t first = name.find_first_not_of(" \t");
  if (first == std::string_view::npos) {
    return {};
  }
  std::string normal(name.substr(first, name.find_last_not_of(" \t") + 1 - first));
  for (char& letter : normal) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return normal;
}

std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t i) -> unsigned {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  const unsigned lead = byte(0);
  if (lead < 0xC2 || lead > 0xF4) {
    return !text.empty() && lead < 0x80 ? 1 : 0;
  }
  const std::size_t length = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  // These limits on the second byte rule out overlong forms, surrogates and what is beyond Unicode.
  bool is_valid = byte(1) >= (lead == 0xE0 ? 0xA0U : (lead == 0xF0 ? 0x90U : 0x80U)) &&
                  byte(1) <= (lead == 0xED ? 0x9FU : (lead == 0xF4 ? 0x8FU : 0xBFU));
  for (std::size_t i = 2; i < length; ++i) {
    is_valid = is_valid && (byte(i) & 0xC0U) == 0x80U;
  }
  return is_valid ? length : 0;
}

std::string quote(std::string_view text) {
  if (text.size() <= longest_quoted) {
    return '"' + std::string(text) + '"';
  }
  std::size_t length = longest_quoted;
  while (length > 0 && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U) {
    --length;  // Never cut inside a UTF-8 character.
  }
  return '"' + std::string(text.substr(0, length)) + "...\"";
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string joined;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    joined.append(i == 0 ? "" : separator).append(parts[i]);
  }
  return joined;
}

std::string suggest(std::string_view given, const std::vector<std::string>& choices) {
  const std::string name = normal_name(given.substr(0, longest_quoted));
  // A choice is close within two edits, or a third of a longer name.
  std::size_t least = std::max<std::size_t>(2, name.size() / 3) + 1;
  std::string opening = "the";
  for (const std::string& choice : choices) {
    const std::size_t distance = edit_distance(name, normal_name(choice.substr(0, longest_quoted)));
    if (distance < std::min(least, std::max(name.size(), choice.size()))) {
      least = distance;
      opening = "did you mean " + quote(choice) + "? The";
    }
  }
  return opening + " choices are: " + join(choices, ", ");
}

}  // namespace permulearn::detail
