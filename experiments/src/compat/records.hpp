#pragma once

#include "store/run_record.hpp"

namespace permulearn::detail {

/// Reads a record as format 1 stored it. Throws InputError if the bytes are no such record.
RunRecord decode_format_1(std::string_view bytes);

}  // namespace permulearn::detail
