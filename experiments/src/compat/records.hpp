#pragma once

#include <string>
#include <string_view>

namespace permulearn::detail {

/// A record of format 1, as it is stored today. Throws InputError if the bytes are no such record.
std::string upgrade_record(std::string_view bytes);

}  // namespace permulearn::detail
