#pragma once

#include <unordered_map>

#include "permulearn/io/detail/table.hpp"

namespace permulearn::detail {

/// Finds columns by name in constant time: exactly, or else in any letter case.
class ColumnIndex {
public:
  /// Both must outlive it.
  ColumnIndex(const TextFile& file, const std::vector<std::string>& names);

  /// `key` is the config key that gave the name. Throws InputError unless one column has it.
  std::size_t find(const std::string& name, const std::string& key) const;
  /// For the key "columns". None may be `taken`, or named twice.
  std::vector<std::size_t> find_all(const std::vector<std::string>& names, std::size_t taken) const;

private:
  static constexpr std::size_t several = ~std::size_t{0};

  const TextFile& file_;
  const std::vector<std::string>& names_;
  std::unordered_map<std::string, std::size_t> exact_;
  std::unordered_map<std::string, std::size_t> alike_;
};

/// Notes the columns that the key `key` left out.
void note_unpicked(TextFile& file, const std::vector<std::string>& names,
                   const std::vector<std::size_t>& picked, const std::string& key);

/// Leaves the table with just these columns, in this order. None may be listed twice.
void keep_columns(Table& table, const std::vector<std::size_t>& kept);

}  // namespace permulearn::detail
