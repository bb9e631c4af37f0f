#include "store/csv_file.hpp"

#include <span>

#include "support/csv_text.hpp"

namespace permulearn::detail {
namespace {

std::string names_of(std::span<const Column> columns) {
  std::string names;
  for (const Column& column : columns) {
    names.append(names.empty() ? "" : ",") += column.name;
  }
  return names;
}

}  // namespace

std::filesystem::path CsvFile::path_in(const std::filesystem::path& folder) const {
  namespace fs = std::filesystem;
  const fs::path usual = folder / name;
  const fs::path other = folder / (std::string("permulearn_") + name);
  const bool is_taken =
      gives_way && (fs::exists(other) || (fs::exists(fs::symlink_status(usual)) &&
                                          !(fs::is_regular_file(usual) && is_written_in(usual))));
  return is_taken ? other : usual;
}

std::string CsvFile::header(const std::vector<std::string>& swept_keys) const {
  return csv_prefix(swept_keys) + names_of(columns);
}

bool CsvFile::is_written_in(const std::filesystem::path& file) const {
  const std::string start = read_start(file);
  return start.find(names_of(std::span(columns).first(std::min<std::size_t>(5, columns.size())))) <
         start.find('\n');
}

AtomicFile& CsvWriter::operator[](const CsvFile& file) {
  if (!files_.contains(file.name)) {
    files_.try_emplace(file.name, file.path_in(folder_)).first->second << file.header(swept_keys_)
                                                                       << "\n";
  }
  return files_.at(file.name);
}

void CsvWriter::commit() {
  for (auto& [name, file] : files_) {
    file.commit();
  }
}

}  // namespace permulearn::detail
