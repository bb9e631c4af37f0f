#include "support/csv_text.hpp"

#include "permulearn/core/detail/text.hpp"
#include "permulearn/experiments/detail/experiment.hpp"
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

std::string swept_text(const Value& value) {
  constexpr std::size_t longest = 200;
  if (value.is_text()) {
    return value.text();
  }
  const std::string whole = to_json(value);
  std::size_t kept = 0;
  while (whole.size() > longest && kept < longest / 4) {
    kept += std::max<std::size_t>(utf8_length(std::string_view(whole).substr(kept)), 1);
  }
  return kept == 0 ? whole : whole.substr(0, kept) + "... #" + std::to_string(hash_bytes(whole));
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
    prefix += value.is_number() ? value.to_string() : csv_cell(swept_text(value));
    prefix += ',';
  }
  return prefix;
}

void write_estimate(AtomicFile& file, double mean, std::optional<double> error) {
  file << mean << ",";
  if (error) {
    file << *error;
  }
  file << "\n";
}

}  // namespace permulearn::detail
