#include <algorithm>
#include <unordered_map>
#include <utility>

#include "cell_kinds.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/io/detail/ballots.hpp"

namespace permulearn::detail {
namespace {

/// Spreadsheets put semicolons or tabs where PrefLib has commas, and quotes around cells.
constexpr std::string_view separators = ",;\t";
constexpr std::string_view ballot_marks = ",;\t\" {}";
constexpr std::int64_t most_ballots = 1'000'000'000'000'000;

/// Without quotes around it, or the empty cells that a spreadsheet adds after it.
std::string_view unwrap(std::string_view text) {
  text = trim(text.substr(0, text.find_last_not_of(",;\t ") + 1));
  const bool is_quoted = text.starts_with('"') && text.find('"', 1) == text.size() - 1;
  return is_quoted ? trim(text.substr(1, text.size() - 2)) : text;
}

/// In lower case, with one plain space between words.
std::string normal_key(std::string_view text) {
  std::string key;
  for (text = trim(text); !text.empty();) {
    const std::size_t length = std::min(text.find_first_of(" \t\xC2", 1), text.size());
    key.append(key.empty() ? "" : " ").append(text.substr(0, length));
    text = trim(text.substr(length));
  }
  return normal_name(key);
}

std::optional<std::int64_t> parse_count(std::string_view text) {
  text = unwrap(text);
  const std::optional<double> number = parse_number(text);
  // "1.000" may mean a thousand.
  const bool is_grouped = text.find(',') != text.npos || text.ends_with(".000");
  if (!number || is_grouped || !(*number >= 0 && *number <= most_ballots) || !is_whole(*number)) {
    return std::nullopt;
  }
  return static_cast<std::int64_t>(*number);
}

class BallotReader {
public:
  BallotReader(TextFile& file, bool takes_cut_file)
      : file_(file), takes_cut_file_(takes_cut_file), rest_(file.text) {}

  Election read() {
    skip_title();
    if (is_comment()) {
      read_current_header();
    } else {
      read_old_header();
    }
    last_listed_in_.resize(election_.names.size());
    for (; !line_.empty(); advance()) {
      if (!is_comment()) {
        read_ballot();
      }
    }
    if (stated_voters_ && *stated_voters_ != voters_) {
      file_.refuse(0, "the header states " + std::to_string(*stated_voters_) +
                          " voters, but the ballots count " + std::to_string(voters_) +
                          "; the file may be cut short. Restore it, or correct the header");
    }
    if (voters_ == 0) {
      file_.refuse(0, "it holds no ballot; give at least one line such as \"1: 2,1,3\"");
    }
    check_last_ballot();
    if (repeats_ > 0) {
      file_.warn(first_repeat_ + "; it keeps its first place (" + std::to_string(repeats_) +
                 " repeated in all)");
    }
    return std::move(election_);
  }

private:
  /// Moves to the next line that holds something; `line_` is empty at the end.
  void advance() {
    for (line_ = {}; line_.empty() && !rest_.empty(); ++line_number_) {
      const std::size_t length = std::min(rest_.find('\n'), rest_.size());
      line_ = unwrap(rest_.substr(0, length));
      rest_.remove_prefix(std::min(length + 1, rest_.size()));
    }
  }

  bool is_comment() const { return line_.starts_with('#') || line_.starts_with("\"#"); }

  [[noreturn]] void refuse(const std::string& problem) const {
    file_.refuse(line_number_, problem);
  }

  std::int64_t require_count(std::string_view text, const char* what) const {
    const std::optional<std::int64_t> count = parse_count(text);
    if (!count) {
      refuse(std::string(what) + " is " + (text.empty() ? "empty" : quote(trim(text))) +
             "; give a whole number, at least 0, with no thousands separator");
    }
    return *count;
  }

  void skip_title() {
    for (advance(); !line_.empty() && !is_comment() && !parse_count(line_); advance()) {
      if (parse_count(line_.substr(0, line_.find_first_of(":,;\t")))) {
        break;
      }
      if (line_number_ == 1) {
        file_.note("skipped the title " + quote(line_));
      }
    }
    if (!is_comment() && !parse_count(line_)) {
      file_.refuse(line_.empty() ? 0 : line_number_,
                   "the PrefLib header is missing, so the items are unknown; begin the file with a "
                   "line such as \"# NUMBER ALTERNATIVES: 4\"");
    }
  }

  void add_item(std::int64_t id, std::string_view name) {
    if (!item_of_.emplace(id, election_.names.size()).second) {
      refuse("the alternative " + std::to_string(id) + " is named twice; keep one line");
    }
    election_.names.emplace_back(name.empty() ? std::to_string(id) : std::string(name));
  }

  void read_current_header() {
    constexpr std::string_view name_key = "alternative name";
    std::optional<std::int64_t> stated_items;
    for (; is_comment(); advance()) {
      const std::size_t start = line_.find('#') + 1;
      const std::size_t colon = std::min(line_.find(':'), line_.size());
      const std::string key = normal_key(line_.substr(start, colon - start));
      const std::string_view value = trim(line_.substr(std::min(colon + 1, line_.size())));
      if (key == "number alternatives") {
        stated_items = require_count(value, "the number of alternatives");
      } else if (key == "number voters") {
        stated_voters_ = require_count(value, "the number of voters");
      } else if (key.starts_with(name_key)) {
        add_item(require_count(std::string_view(key).substr(name_key.size()), "the id"), value);
      } else if (key == "number categories") {
        stated_categories_ = require_count(value, "the number of categories");
      } else if (key == "data type") {
        if (!is_one_of(value, {"soc", "soi", "toc", "toi", "cat"})) {
          refuse("the data type " + quote(value) +
                 " holds no rankings; use soc, soi, toc, toi or cat");
        }
        promises_all_items_ = is_one_of(value, {"soc", "toc"});
      }
    }
    if (election_.names.empty() && !stated_items && parse_count(line_)) {
      read_old_header();  // The comments were a title.
      return;
    }
    constexpr std::int64_t most_unnamed = 1'000'000;
    if (election_.names.empty() && stated_items <= most_unnamed) {
      for (std::int64_t id = 1; id <= stated_items.value_or(0); ++id) {
        add_item(id, {});
      }
    }
    const auto named = static_cast<std::int64_t>(election_.names.size());
    if (named == 0 || stated_items.value_or(named) != named) {
      file_.refuse(0, "the header states " + std::to_string(stated_items.value_or(0)) +
                          " alternatives and names " + std::to_string(named) +
                          "; give one line \"# ALTERNATIVE NAME id: name\" for each");
    }
  }

  // n, then n lines "id,name", then "voters,sum of counts,distinct ballots".
  void read_old_header() {
    is_old_format_ = true;
    const std::int64_t n = require_count(line_, "the number of alternatives");
    const auto cell_after = [&](std::string_view text) {
      return text.substr(std::min(text.find_first_of(separators), text.size() - 1) + 1);
    };
    const auto first_cell = [](std::string_view text) {
      return text.substr(0, text.find_first_of(separators));
    };
    for (std::int64_t i = 0; i <= n; ++i) {
      advance();
      if (line_.empty() || n == 0) {
        refuse("the header of " + std::to_string(n) +
               " alternatives is incomplete; give a line \"id,name\" for each, then the totals");
      }
      if (i < n) {
        add_item(require_count(first_cell(line_), "the id"), unwrap(cell_after(line_)));
      }
    }
    stated_voters_ = require_count(first_cell(cell_after(line_)), "the sum of the counts");
    advance();
  }

  void read_ballot() {
    const std::size_t end = is_old_format_ ? line_.find_first_of(separators) : line_.find(':');
    if (end == std::string_view::npos && !is_old_format_) {
      refuse(quote(line_) + " is no ballot; write it as \"count: id,id,...\"");
    }
    const std::string_view count = line_.substr(0, end);
    Ballot ballot{
        require_count(count.substr(!is_old_format_ && count.starts_with('"') ? 1 : 0), "the count"),
        {}};
    const std::size_t groups =
        read_places(end == std::string_view::npos ? "" : line_.substr(end + 1), ballot.listed);
    last_line_ = line_number_;
    is_last_short_ = ballot.listed.size() < election_.names.size();
    is_last_open_ = static_cast<std::int64_t>(groups) < stated_categories_;
    short_ballots_ += is_last_short_ ? 1 : 0;
    voters_ += ballot.count;
    if (voters_ > most_ballots) {
      refuse("the ballots count more than 1e15 voters; scale the counts down");
    }
    if (ballot.count > 0) {
      election_.ballots.push_back(std::move(ballot));
    }
  }

  /// Returns the number of ties and lone items.
  std::size_t read_places(std::string_view text, std::vector<Ballot::Place>& listed) {
    std::size_t groups = 0;
    std::optional<std::size_t> tie_start;
    bool awaits_entry = true;
    text = trim(text);
    const bool is_tabbed = text.find_first_of(",;") == std::string_view::npos;
    for (std::size_t entry = 1; !text.empty();) {
      const std::size_t length = std::min(text.find_first_of(ballot_marks), text.size());
      const char mark = length == 0 ? text[0] : '\0';
      if (const std::string_view id = trim(text.substr(0, length)); !id.empty()) {
        list_item(id, entry, listed);
        groups += tie_start ? 0 : 1;
        awaits_entry = false;
      } else if (mark == ',' || mark == ';' || (mark == '\t' && is_tabbed)) {
        if (awaits_entry) {
          refuse("entry " + std::to_string(entry) +
                 " is empty; fill in an id, or remove the comma");
        }
        awaits_entry = true;
        ++entry;
      } else if (mark == '{' || mark == '}') {
        if ((mark == '{') == tie_start.has_value()) {
          refuse("the braces do not pair up; write a tie as {1,2}");
        }
        for (std::size_t i = tie_start.value_or(listed.size()); i < listed.size(); ++i) {
          listed[i].position = static_cast<double>(*tie_start + listed.size() - 1) / 2;
        }
        tie_start = mark == '{' ? std::optional(listed.size()) : std::nullopt;
        awaits_entry = mark == '{';
        groups += mark == '{' ? 1 : 0;
      }
      text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    if (tie_start) {
      refuse("a brace opens and never closes; write a tie as {1,2}");
    }
    return groups;
  }

  // The header's count of voters shows a lost line, but not a cut within the last one.
  void check_last_ballot() {
    const std::string problem =
        "the last ballot leaves out some items, and the file may be cut short there; ";
    const bool is_only_short = is_last_short_ && short_ballots_ == 1;
    if (((promises_all_items_ && is_only_short) || is_last_open_) && !takes_cut_file_ &&
        !file_.text.ends_with('\n')) {
      file_.refuse(last_line_, problem + "restore it, or end the line if the ballot is whole");
    }
    if (is_last_short_ && (!file_.text.ends_with('\n') || (promises_all_items_ && is_only_short))) {
      file_.warn("line " + std::to_string(last_line_) + ": " + problem +
                 "compare it with its source");
    }
  }

  void list_item(std::string_view id, std::size_t entry, std::vector<Ballot::Place>& listed) {
    const std::optional<std::int64_t> number = parse_count(id);
    const auto found = number ? item_of_.find(*number) : item_of_.end();
    if (found == item_of_.end()) {
      refuse("entry " + std::to_string(entry) + " is " + quote(id) +
             ", which is no alternative's id; correct it, or add it to the header");
    }
    if (std::exchange(last_listed_in_[found->second], line_number_) != line_number_) {
      listed.push_back({found->second, static_cast<double>(listed.size())});
    } else if (repeats_++ == 0) {
      first_repeat_ = "line " + std::to_string(line_number_) + " lists " + quote(id) + " twice";
    }
  }

  TextFile& file_;
  bool takes_cut_file_;
  std::string_view rest_;
  std::string_view line_;
  std::size_t line_number_ = 0;
  bool is_old_format_ = false;
  Election election_;
  std::unordered_map<std::int64_t, std::size_t> item_of_;
  std::vector<std::size_t> last_listed_in_;
  std::optional<std::int64_t> stated_voters_;
  std::int64_t voters_ = 0;
  bool promises_all_items_ = false;
  std::int64_t stated_categories_ = 0;
  std::size_t short_ballots_ = 0;
  /// Of the last ballot so far: its line, whether it lacks items, and whether it stops in mid-air.
  std::size_t last_line_ = 0;
  bool is_last_short_ = false;
  bool is_last_open_ = false;
  std::size_t repeats_ = 0;
  std::string first_repeat_;
};

}  // namespace

Election read_preflib(TextFile& file, bool takes_cut_file) {
  return BallotReader(file, takes_cut_file).read();
}

}  // namespace permulearn::detail
