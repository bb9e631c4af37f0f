#include "support/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/ansicolor_sink.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>

#include "permulearn/core/detail/text.hpp"
#include "permulearn/experiments/detail/experiment.hpp"

namespace permulearn::detail {
namespace {

spdlog::logger& logger() {
  static spdlog::logger shared = [] {
    spdlog::logger made("permulearn", std::make_shared<spdlog::sinks::ansicolor_stderr_sink_mt>());
    made.set_pattern("%^%l%$: %v");
    return made;
  }();
  return shared;
}

LogReceiver log_receiver = nullptr;

void log_at(spdlog::level::level_enum level, const std::string& message) {
  if (log_receiver) {
    if (logger().should_log(level)) {
      log_receiver(level == spdlog::level::info
                       ? "info"
                       : (level == spdlog::level::warn ? "warning" : "error"),
                   printable(message));
    }
    return;
  }
  show_status({});
  logger().log(level, spdlog::string_view_t(printable(message)));
}

}  // namespace

void set_quiet(bool is_quiet) {
  logger().set_level(is_quiet ? spdlog::level::warn : spdlog::level::info);
}

void send_log_to(LogReceiver receiver) { log_receiver = receiver; }

void log_info(const std::string& message) { log_at(spdlog::level::info, message); }
void log_warning(const std::string& message) { log_at(spdlog::level::warn, message); }
void log_error(const std::string& message) { log_at(spdlog::level::err, message); }

void log_notes(const Notes& notes) {
  for (const Environment::Note& note : notes) {
    (note.is_warning ? log_warning : log_info)(note.text);
  }
}

std::string describe_exception() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const std::exception& error) {
    return *error.what() != '\0' ? error.what() : "an exception with no message";
  } catch (...) {
    return "an exception that is no std::exception";
  }
}

void show_status(const std::string& text) {
  static const bool is_terminal = isatty(STDERR_FILENO) != 0;
  static std::atomic<bool> is_shown = false;
  if (is_terminal && logger().should_log(spdlog::level::info) &&
      (is_shown.exchange(!text.empty()) || !text.empty())) {
    std::fprintf(stderr, "\r\x1b[K%s", text.c_str());
  }
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, utf8_length(text));
    // The controls of ASCII and of Latin-1, and the marks that reverse the direction of text.
    const auto is_within = [&](std::string_view first, std::string_view last) {
      return first <= character && character <= last;
    };
    const bool steers = character < " " || is_within("\x7F", "\xC2\x9F") ||
                        is_within("\xE2\x80\xA8", "\xE2\x80\xAE") ||
                        is_within("\xE2\x81\xA6", "\xE2\x81\xA9");
    shown += character.empty() ? "?" : (steers ? " " : character);
    text.remove_prefix(std::max<std::size_t>(character.size(), 1));
  }
  return shown;
}

}  // namespace permulearn::detail
