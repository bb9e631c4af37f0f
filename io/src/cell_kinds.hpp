#pragma once

#include <string_view>

// What a cell of a table looks like, other than a number.
namespace permulearn::detail {

/// A header such as "", "index" or "date".
bool is_label_header(std::string_view cell);

/// Empty, or a word such as "NA" that stands for a missing value.
bool is_missing(std::string_view cell);

/// A date or a time of day, in digits.
bool is_date(std::string_view cell);

/// A value in a form that is not read, such as "5%", "$3", "1,234.5" or "TRUE".
bool is_dressed_number(std::string_view cell);

/// A label such as "total", which marks a row that sums up the others.
bool is_summary_label(std::string_view cell);

/// Whether the mark in a number such as "1,234" or "1.234" could group thousands.
bool could_group_thousands(std::string_view cell, char mark);

}  // namespace permulearn::detail
