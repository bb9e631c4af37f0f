#pragma once

#include <cmath>
#include <initializer_list>
#include <string_view>

// What a cell of a table looks like, other than a number.
namespace permulearn::detail {

inline bool is_whole(double value) { return value == std::floor(value); }

/// Letter case is ignored.
bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words);

/// A header that suggests a label of the rows, such as "", "trial" or "trade date".
bool is_label_header(std::string_view cell);

/// A header such as "id" or "user id", whose labels have no order.
bool names_an_id(std::string_view cell);

/// A header such as "hour" or "settlement period".
bool names_part_of_day(std::string_view cell);

bool has_several_words(std::string_view cell);
bool has_digit(std::string_view cell);

/// Text such as "2031-W05" or "20310105 09:30 EST", which sorts as its time does.
bool opens_with_year(std::string_view cell);

/// Empty, or a word such as "NA" that stands for a missing value.
bool is_missing(std::string_view cell);

/// Whether `value` is `code`, but for a rounding to single precision or a division by 100.
bool stands_for(double value, double code);

/// Digits with the marks of a date or a time of day, whether or not it is a true one.
bool looks_like_date(std::string_view cell);

/// A number, plain or dressed, or what looks like a date.
bool is_data_like(std::string_view cell);

/// Text that opens as an amount does, such as "1/3", "10 ms" or "<0.5".
bool looks_like_amount(std::string_view cell);

/// A header such as "rank 2", "2nd" or "second choice".
bool names_a_place(std::string_view cell);

/// A value in a form that is not read, such as "5%", "$3", "1,234.5" or "TRUE".
bool is_dressed_number(std::string_view cell);

/// One such number, with its marks where they belong: "1.202,40 €" is, and "1,5,2" is not.
bool is_one_dressed_number(std::string_view cell);

/// A label such as "total", which marks a row that sums up the others.
bool is_summary_label(std::string_view cell);

/// Whether the mark in a number such as "1,234" or "1.234" could group thousands.
bool could_group_thousands(std::string_view cell, char mark);

}  // namespace permulearn::detail
