#include "row_reader.hpp"

#include <algorithm>

#include "cell_kinds.hpp"

namespace permulearn::detail {

std::optional<char> named_delimiter(const TextFile& file) {
  const std::string& text = file.text;
  const bool is_named =
      text.starts_with("sep=") && text.size() > 5 && text[5] == '\n' && text[4] != '\n';
  return is_named ? std::optional(text[4]) : std::nullopt;
}

RowReader::RowReader(const TextFile& file, char delimiter, Comments comments)
    : file_(file), rest_(file.text), delimiter_(delimiter), comments_(comments) {
  if (named_delimiter(file)) {
    rest_.remove_prefix(6);
    ++next_line_;
  }
}

bool RowReader::next() {
  comment_ = {};
  while (!rest_.empty()) {
    if (comments_ == Comments::skipped && skip_comment()) {
      continue;
    }
    read_row();
    if (std::any_of(cells_.begin(), cells_.end(), [](auto cell) { return !cell.empty(); })) {
      return true;
    }
  }
  return false;
}

std::vector<std::string> RowReader::filled_cells() const {
  return {cells_.begin(), cells_.begin() + static_cast<std::ptrdiff_t>(filled_width(cells_))};
}

bool RowReader::skip_comment() {
  const std::size_t start = std::min(rest_.find_first_not_of(' '), rest_.size());
  const std::string_view text = rest_.substr(start);
  const std::size_t mark =
      text.starts_with("//") ? 2 : (text.starts_with('#') || text.starts_with('%') ? 1 : 0);
  const char after = mark > 0 && mark < text.size() ? text[mark] : '\n';
  if (mark == 0 || (after != ' ' && after != '\n' && !text.starts_with("##"))) {
    return false;
  }
  const std::size_t length = std::min(text.find('\n'), text.size());
  comment_ = trim(text.substr(mark, length - mark));
  rest_ = text.substr(std::min(length + 1, text.size()));
  ++next_line_;
  return true;
}

void RowReader::read_row() {
  cells_.clear();
  unquoted_.clear();
  row_line_ = next_line_;
  const auto is_blank = [&](char letter) {
    return letter == ' ' || (letter == '\t' && delimiter_ != '\t');
  };
  const auto ends_cell = [&](char letter) {
    return letter == '\n' || letter == delimiter_ || (delimiter_ == ' ' && letter == '\t');
  };
  for (bool is_last = false; !is_last;) {
    rest_.remove_prefix(std::find_if_not(rest_.begin(), rest_.end(), is_blank) - rest_.begin());
    const bool is_quoted = rest_.starts_with('"');
    opens_with_quote_ = cells_.empty() ? is_quoted : opens_with_quote_;
    const std::string_view quoted = is_quoted ? read_quoted() : std::string_view();
    const std::size_t length = std::find_if(rest_.begin(), rest_.end(), ends_cell) - rest_.begin();
    const std::string_view plain = trim(rest_.substr(0, length));
    if (is_quoted && !plain.empty()) {
      // Text after the closing quote keeps the quotes, so that `"1"2` is no number.
      cells_.emplace_back(unquoted_.emplace_back('"' + std::string(quoted) + '"').append(plain));
    } else if (is_quoted || !plain.empty() || delimiter_ != ' ') {
      cells_.push_back(is_quoted ? trim(quoted) : plain);
    }
    is_last = length == rest_.size() || rest_[length] == '\n';
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
  }
  ++next_line_;
}

std::string_view RowReader::read_quoted() {
  std::string& cell = unquoted_.emplace_back();
  for (;;) {
    const std::size_t quote = rest_.find('"', 1);
    if (quote == std::string_view::npos) {
      file_.refuse(next_line_, "a quote opens here and never closes; close it, or remove it");
    }
    cell += rest_.substr(1, quote - 1);
    rest_.remove_prefix(quote + 1);
    if (!rest_.starts_with('"')) {
      next_line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
      return cell;
    }
    cell += '"';
  }
}

char find_delimiter(const TextFile& file) {
  if (const std::optional<char> named = named_delimiter(file)) {
    return *named;
  }
  constexpr int sampled_rows = 50;
  char best = ',';
  std::size_t most_digits = 0;
  for (const char delimiter : {'\t', ';', '|', ',', ' '}) {
    // Spaces also stand inside dates and names, so they count only if nothing else does.
    if (delimiter == ' ' && most_digits > 0) {
      break;
    }
    std::size_t digits = 0;
    try {
      RowReader reader(file, delimiter);
      for (int row = 0; row < sampled_rows && reader.next(); ++row) {
        const auto& cells = reader.cells();
        if (std::count_if(cells.begin(), cells.end(), [](auto cell) { return !cell.empty(); }) >
            1) {
          for (const std::string_view cell : cells) {
            // Or else the commas of 1.202,40 would make more numbers than the semicolons do.
            const bool counts = parse_number(cell) || (delimiter != ',' && delimiter != ' ' &&
                                                       is_one_dressed_number(cell));
            digits += counts ? cell.size() : 0;
          }
        }
      }
    } catch (const InputError&) {
      // An open quote ends the sample. Under the right delimiter, reading reports it.
    }
    if (digits > most_digits) {
      best = delimiter;
      most_digits = digits;
    }
  }
  return best;
}

}  // namespace permulearn::detail
