#include "columns.hpp"

#include <algorithm>
#include <set>

#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {

ColumnIndex::ColumnIndex(const TextFile& file, const std::vector<std::string>& names)
    : file_(file), names_(names) {
  for (std::size_t column = 0; column < names.size(); ++column) {
    for (const auto& [known, is_new] : {exact_.emplace(names[column], column),
                                        alike_.emplace(normal_name(names[column]), column)}) {
      known->second = is_new ? column : several;
    }
  }
}

std::size_t ColumnIndex::find(const std::string& name, const std::string& key) const {
  const auto exact = exact_.find(name);
  const auto alike = alike_.find(normal_name(name));
  const auto refuse = [&](const std::string& why) {
    file_.refuse(0, quote(key) + " names the column " + quote(name) + ", but " + why);
  };
  if (alike == alike_.end()) {
    const auto shown = static_cast<std::ptrdiff_t>(std::min<std::size_t>(names_.size(), 200));
    refuse("there is none; " + suggest(name, {names_.begin(), names_.begin() + shown}));
  }
  const std::size_t column = exact != exact_.end() ? exact->second : alike->second;
  if (column == several) {
    refuse("there are several; rename all but one");
  }
  return column;
}

std::vector<std::size_t> ColumnIndex::find_all(const std::vector<std::string>& names,
                                               std::size_t taken) const {
  std::vector<std::size_t> columns;
  std::vector<bool> is_taken(names_.size() + 1);
  is_taken[taken] = true;
  for (const std::string& name : names) {
    columns.push_back(find(name, "columns"));
    if (is_taken[columns.back()]) {
      file_.refuse(0, "the column " + quote(name) + " is picked twice; name it once");
    }
    is_taken[columns.back()] = true;
  }
  return columns;
}

void note_unpicked(TextFile& file, const std::vector<std::string>& names,
                   const std::vector<std::size_t>& picked, const std::string& key) {
  constexpr std::size_t most_names = 30;
  const std::set<std::size_t> taken(picked.begin(), picked.end());
  std::vector<std::string> others;
  for (std::size_t column = 0; column < names.size() && others.size() <= most_names; ++column) {
    if (!taken.contains(column)) {
      others.push_back(others.size() < most_names ? quote(names[column]) : "...");
    }
  }
  if (!others.empty()) {
    file.note(quote(key) + " leaves out " + std::to_string(names.size() - taken.size()) +
              " column(s): " + join(others, ", "));
  }
}

void keep_columns(Table& table, const std::vector<std::size_t>& kept) {
  const std::size_t width = table.names.size();
  std::vector<double> row(kept.size());
  for (std::size_t i = 0; i < table.lines.size(); ++i) {
    std::transform(kept.begin(), kept.end(), row.begin(),
                   [&](std::size_t column) { return table.values[i * width + column]; });
    std::copy(row.begin(), row.end(), &table.values[i * kept.size()]);
  }
  table.values.resize(table.lines.size() * kept.size());
  std::vector<std::string> names;
  names.reserve(kept.size());
  for (const std::size_t column : kept) {
    names.push_back(table.names[column]);
  }
  table.names = std::move(names);
}

}  // namespace permulearn::detail
