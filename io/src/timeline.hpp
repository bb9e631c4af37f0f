#pragma once

#include "grid.hpp"

// Which column tells a table's time, and whether the rows follow it.
namespace permulearn::detail {

/// What a column's cells say of time, from the least to the most.
enum class TimeKind {
  none,
  count,  ///< A counter or a time of day, which may start again.
  years,  ///< They rise, but several rows may share one.
  dates,  ///< They rise, and each row has its own.
};

/// For a column that is no item.
TimeKind time_kind_of(const Grid& grid, std::size_t column);

struct Timeline {
  TimeKind kind = TimeKind::none;
  std::size_t column = 0;
  std::string description;
  /// A column such as "hour", for dates that repeat.
  std::optional<std::size_t> finer;
};

/// The column that says most of time, among those that are not `kept`.
Timeline find_timeline(const Grid& grid, const std::vector<std::size_t>& kept);

/// Each row's date, for Table::dates. A tab parts it from any finer label.
std::vector<std::string> dates_of(const Grid& grid, const Timeline& timeline);

}  // namespace permulearn::detail
