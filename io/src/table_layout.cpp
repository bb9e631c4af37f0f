#include "table_layout.hpp"

#include <algorithm>
#include <set>

#include "cell_kinds.hpp"
#include "dates.hpp"
#include "permulearn/core/detail/text.hpp"
#include "row_sample.hpp"

namespace permulearn::detail {
namespace {

using Cells = std::vector<std::string>;
using SampledRows = std::span<const SampledRow>;

/// The width of the rows that hold most numbers. There must be a row.
std::size_t usual_width(const std::vector<SampledRow>& rows) {
  std::size_t best = rows.back().cells.size();
  std::size_t most = 0;
  for (const SampledRow& row : rows) {
    std::size_t numbers = 0;
    for (const SampledRow& other : rows) {
      numbers += other.cells.size() == row.cells.size() ? other.numbers : 0;
    }
    if (numbers > most) {
      best = row.cells.size();
      most = numbers;
    }
  }
  return best;
}

/// Whether the cells from `first` on read 0, 1, 2, … or 1, 2, 3, …
bool counts_up(const std::vector<std::string>& cells, std::size_t first) {
  const std::size_t start = first < cells.size() && cells[first] == "1" ? 1 : 0;
  for (std::size_t i = first; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(start + i - first)) {
      return false;
    }
  }
  return cells.size() > first + 1;
}

bool is_word(const std::string& cell) {
  return !is_data_like(cell) && !is_missing(cell) && !parse_moment(cell);
}

/// A first row that mixes names and numbers is data, so that a mistyped cell gets reported, unless
/// its first cell heads a column of labels. Then its numbers are names.
bool is_header(SampledRows rows) {
  const Cells& cells = rows[0].cells;
  if (rows[0].numbers == 0) {
    const bool is_dated = cells.size() > 1 && parse_moment(cells[0]);
    return !std::all_of(cells.begin(), cells.end(), is_missing) &&
           !std::all_of(cells.begin() + (is_dated ? 1 : 0), cells.end(), is_dressed_number);
  }
  if (rows.size() == 1 || !(cells[0].empty() || is_word(cells[0]))) {
    return false;
  }
  const std::string& label = rows[1].cells[0];
  const double number = parse_number(label).value_or(0);
  const bool heads_dates =
      parse_moment(label) || is_numeric_date(number) || is_numeric_month(number);
  if (cells[0].empty()) {
    Cells labels;
    for (const SampledRow& row : rows.subspan(1)) {
      labels.push_back(row.cells[0]);
    }
    const bool heads_labels = !parse_number(label) || (labels.size() > 2 && counts_up(labels, 0));
    return heads_dates || heads_labels || counts_up(cells, 1) || rows[0].numbers + 1 < cells.size();
  }
  // "Day 1" above "Day 2" labels a row.
  const bool is_like_next =
      cells[0].find_first_of("0123456789") != std::string::npos && !parse_number(label);
  return heads_dates || (is_label_header(cells[0]) && !is_like_next);
}

/// A title is a row of words that does not span the table.
bool is_title(const SampledRow& row, std::size_t width) {
  const auto first =
      std::find_if(row.cells.begin(), row.cells.end(), [](const auto& c) { return !c.empty(); });
  return first != row.cells.end() && row.cells.size() != width && !is_data_like(*first) &&
         !is_missing(*first);
}

/// Whether a row below a header's first goes on with it: with names or units where `data` has
/// numbers, or with only the name of the labels, as pandas writes it.
bool continues_header(const SampledRow& row, const SampledRow& data, std::size_t header_rows) {
  if (row.numbers > 0 || row.cells.size() > data.padded_width) {
    return false;
  }
  if (row.cells.size() == 1 && data.cells.size() > 1) {
    return is_word(row.cells[0]) && (header_rows > 1 || is_label_header(row.cells[0]));
  }
  for (std::size_t column = 0; column < std::min(row.cells.size(), data.cells.size()); ++column) {
    if (parse_number(data.cells[column]) && is_word(row.cells[column]) &&
        !looks_like_amount(row.cells[column])) {
      return std::none_of(row.cells.begin(), row.cells.end(), looks_like_date);
    }
  }
  return false;
}

/// The first row whose names all differ, or else all rows' names joined.
Cells join_header(SampledRows rows, std::size_t width) {
  Cells joined(width);
  for (const SampledRow& row : rows) {
    const std::set<std::string> names(row.cells.begin(), row.cells.end());
    if (names.size() == width && row.cells.size() == width) {
      joined = row.cells;
      break;
    }
    for (std::size_t column = 0; column < std::min(width, row.cells.size()); ++column) {
      joined[column]
          .append(joined[column].empty() || row.cells[column].empty() ? "" : " ")
          .append(row.cells[column]);
    }
  }
  if (rows.back().cells.size() == 1) {
    joined[0] = rows.back().cells[0];
  }
  return joined;
}

/// R gives its row names no header. Decimal commas also add cells, but never such ones.
bool lacks_name_of_labels(const SampledRow& header, SampledRows rows, char delimiter) {
  Cells labels;
  for (const SampledRow& row : rows) {
    if (row.padded_width == header.cells.size() + 1) {
      labels.push_back(row.cells[0]);
    }
  }
  if (header.numbers > 0 && !header.opens_with_quote) {
    return false;
  }
  const bool are_counted =
      counts_up(labels, 0) && labels[0] == "1" && (delimiter != ',' || header.cells.size() > 1);
  const bool are_names = !labels.empty() && header.cells.size() > 1 &&
                         (rows[0].opens_with_quote || !parse_number(labels[0]));
  return are_counted || are_names;
}

/// NumPy writes its header as a comment.
Cells header_in_comment(const SampledRow& row, char delimiter, std::size_t width,
                        bool takes_numbers) {
  try {
    const TextFile line{{}, row.comment, {}};
    const std::vector<SampledRow> named = sample_rows(RowReader(line, delimiter));
    const bool fits =
        !named.empty() && named[0].cells.size() == width &&
        (takes_numbers || named[0].numbers == 0 || is_label_header(named[0].cells[0]));
    return fits ? named[0].cells : Cells();
  } catch (const InputError&) {
    return {};  // An open quote: it is prose.
  }
}

void refuse_preflib(const TextFile& file, SampledRows rows) {
  const std::string start = normal_name(std::string_view(file.text).substr(0, 1 << 14));
  const bool is_old = rows.size() > 2 && rows[0].cells.size() == 1 && rows[0].numbers == 1 &&
                      rows[1].cells.size() == 2 && rows[1].cells[0] == "1" &&
                      rows[2].cells[0] == "2";
  if (is_old || start.find("# number alternatives:") != std::string::npos ||
      start.find("# alternative name") != std::string::npos) {
    file.refuse(0,
                R"(it is a PrefLib file of ballots, not a table; read it with "type": "preflib")");
  }
}

}  // namespace

TableLayout find_layout(TextFile& file, const TableOptions& options) {
  TableLayout layout;
  if (file.is_array) {
    layout.width =
        1 + std::count(file.text.begin(), std::find(file.text.begin(), file.text.end(), '\n'), ',');
    return layout;
  }
  layout.delimiter = find_delimiter(file);
  const std::vector<SampledRow> sample = sample_rows(RowReader(file, layout.delimiter));
  refuse_preflib(file, sample);
  if (sample.empty()) {
    file.refuse(0, "it is empty, so there are no items; give at least one row of numbers");
  }
  layout.width = usual_width(sample);

  std::size_t first = 0;
  while (first + 1 < sample.size() && is_title(sample[first], layout.width)) {
    ++first;
  }
  bool has_header = is_header(SampledRows(sample).subspan(first));
  // Names of another width just above the numbers are a header, whether or not the rows fit it.
  if (!has_header && first > 0 && (sample[first - 1].cells.size() > 1 || layout.width == 2) &&
      sample[first - 1].numbers == 0 && options.has_header.value_or(true)) {
    --first;
    has_header = true;
  }
  if (first > 0) {
    file.note("skipped the title above line " + std::to_string(sample[first].line) + ", " +
              quote(join(sample[0].cells, " ")));
  }
  const SampledRows rows = SampledRows(sample).subspan(first);
  layout.first_line = rows[0].line;
  if (!has_header && options.has_header.value_or(true)) {
    layout.header =
        header_in_comment(rows[0], layout.delimiter, layout.width, options.has_header.has_value());
  }
  if (!layout.header.empty() || !options.has_header.value_or(has_header)) {
    return layout;
  }

  const auto data = std::find_if(rows.begin() + 1, rows.end(),
                                 [](const SampledRow& row) { return row.numbers > 0; });
  std::size_t header_rows = 1;
  while (data != rows.end() && continues_header(rows[header_rows], *data, header_rows)) {
    ++header_rows;
  }
  if (header_rows == rows.size()) {
    file.refuse(rows.back().line,
                "there is no row of numbers after the header " + quote(join(rows[0].cells, ",")) +
                    "; give at least one" +
                    (sample.size() > 1 && !options.holds_points ? ballot_hint : ""));
  }
  layout.header =
      header_rows == 1 ? rows[0].cells : join_header(rows.first(header_rows), rows[0].cells.size());
  if (header_rows > 1) {
    file.note("read the " + std::to_string(header_rows) + " rows above line " +
              std::to_string(rows[header_rows].line) + " as the header");
  }
  layout.has_row_names = layout.width == layout.header.size() + 1 &&
                         lacks_name_of_labels(rows[0], rows.subspan(header_rows), layout.delimiter);
  if (layout.has_row_names) {
    layout.header.insert(layout.header.begin(), "");
  }
  layout.width = layout.header.size();
  layout.first_line = rows[header_rows].line;
  return layout;
}

}  // namespace permulearn::detail
