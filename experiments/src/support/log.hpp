#pragma once

#include <string>
#include <string_view>

#include "permulearn/io/detail/text_file.hpp"

// Standard error: the log, and a status line below it on a terminal.
namespace permulearn::detail {

void log_info(const std::string& message);
void log_warning(const std::string& message);
void log_error(const std::string& message);
void log_notes(const Notes& notes);

/// The message of the exception being handled; never empty.
std::string describe_exception();

/// Replaces the status line; empty text removes it.
void show_status(const std::string& text);

/// With control characters replaced, so that a label cannot steer the terminal.
std::string printable(std::string_view text);

}  // namespace permulearn::detail
