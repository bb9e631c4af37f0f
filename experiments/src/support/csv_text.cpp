#include "support/csv_text.hpp"

#include "support/json.hpp"

namespace permulearn::detail {

std::string csv_cell(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  const bool needs_guard = text.find_first_of("'\t\r") == 0 ||
                           (first != text.npos && text.find_first_of("=+-@") == first);
  // Some spreadsheets split cells at semicolons or tabs.
  const bool needs_quotes = text.find_first_of(",;\t\"\r\n") != text.npos;
  std::string cell = std::string(needs_quotes ? "\"" : "") + (needs_guard ? "'" : "");
  for (const char letter : text) {
    cell.append(letter == '"' ? 2 : 1, letter);
  }
  return needs_quotes ? cell + '"' : cell;
}

std::string csv_prefix(const std::vector<std::string>& keys) {
  std::string prefix;
  for (const std::string& key : keys) {
    prefix.append(csv_cell(key)).append(",");
  }
  return prefix;
}

std::string csv_prefix(const Value::Object& swept) {
  std::string prefix;
  for (const auto& [key, value] : swept) {
    prefix += value.is_number() ? value.to_string()
                                : csv_cell(value.is_text() ? value.text() : to_json(value));
    prefix += ',';
  }
  return prefix;
}

}  // namespace permulearn::detail
