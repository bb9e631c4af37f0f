#include "permulearn/io/detail/table.hpp"

#include <algorithm>
#include <cmath>

#include "cell_kinds.hpp"
#include "permulearn/core/detail/text.hpp"
#include "row_reader.hpp"
#include "table_layout.hpp"

namespace permulearn::detail {
namespace {

/// A cell that a message may point to; line 0 if there is none yet.
struct Sighting {
  std::size_t line = 0;
  std::string text;

  void keep_first(std::size_t where, std::string_view cell) {
    if (line == 0) {
      *this = {where, std::string(cell)};
    }
  }
  explicit operator bool() const { return line != 0; }
};

/// What was seen in one column.
struct ColumnScan {
  std::string name;
  bool has_number = false;
  bool has_word = false;
  bool has_dressed_number = false;
  bool has_integer = false;
  bool has_sure_point = false;  ///< A point that cannot group thousands.
  bool has_sure_comma = false;
  Sighting fault;
  Sighting point;
  Sighting comma;
};

class TableReader {
public:
  TableReader(TextFile& file, const TableOptions& options)
      : file_(file), options_(options), layout_(find_layout(file, options)), scans_(layout_.width) {
    for (std::size_t column = 0; column < scans_.size(); ++column) {
      scans_[column].name = has_header() ? layout_.header[column] : std::to_string(column + 1);
    }
  }

  Table read() {
    read_rows();
    const std::vector<std::size_t> kept = choose_columns();
    require_numbers(kept);
    require_one_decimal_mark(kept);
    std::vector<double> row(kept.size());
    for (std::size_t i = 0; i < table_.lines.size(); ++i) {
      std::transform(kept.begin(), kept.end(), row.begin(),
                     [&](std::size_t column) { return table_.values[i * scans_.size() + column]; });
      std::copy(row.begin(), row.end(), &table_.values[i * kept.size()]);
    }
    table_.values.resize(table_.lines.size() * kept.size());
    for (const std::size_t column : kept) {
      table_.names.push_back(scans_[column].name);
    }
    return std::move(table_);
  }

private:
  bool has_header() const { return !layout_.header.empty(); }

  std::string describe(std::size_t column) const {
    return "column " + std::to_string(column + 1) +
           (has_header() ? " (" + quote(scans_[column].name) + ")" : "");
  }

  void read_rows() {
    Sighting summary;
    for (RowReader reader(file_, layout_.delimiter); reader.next();) {
      const std::vector<std::string_view>& cells = reader.cells();
      if (reader.line() < layout_.first_line || cells[0].starts_with("# ")) {
        continue;
      }
      if (cells.size() < scans_.size() || filled_width(cells) > scans_.size()) {
        file_.refuse(reader.line(),
                     "this row has " + std::to_string(filled_width(cells)) + " cells, but the " +
                         (has_header() ? "header has " : "others have ") +
                         std::to_string(scans_.size()) + ", so column " +
                         std::to_string(std::min(filled_width(cells), scans_.size()) + 1) +
                         " is missing from one; give every row one cell for each column, and put "
                         "numbers with decimal commas between semicolons");
      }
      if (!has_header() && table_.lines.empty() && cells.size() > scans_.size()) {
        file_.note("column " + std::to_string(scans_.size() + 1) +
                       " is empty in every row, and is no item",
                   true);
      }
      for (std::size_t column = 0; column < scans_.size(); ++column) {
        table_.values.push_back(scan(scans_[column], cells[column], reader.line()));
      }
      table_.lines.push_back(reader.line());
      summary = {};
      if (std::isnan(table_.values[table_.values.size() - scans_.size()]) &&
          is_summary_label(cells[0])) {
        summary.keep_first(reader.line(), cells[0]);
      }
    }
    if (table_.lines.empty()) {
      file_.refuse(0, "it has no row of numbers; give at least one");
    }
    if (summary) {
      file_.refuse(summary.line, "the last row is labelled " + quote(summary.text) +
                                     ", and seems to sum up the others; remove it, or relabel it");
    }
  }

  double scan(ColumnScan& column, std::string_view cell, std::size_t line) const {
    const std::optional<double> number = parse_number(cell);
    if (!number || !(std::isfinite(*number) || (options_.holds_points && *number < 0))) {
      column.fault.keep_first(line, cell);
      column.has_dressed_number |= number.has_value() || is_dressed_number(cell);
      column.has_word = column.has_word || !is_missing(cell);
      return std::nan("");
    }
    column.has_number = true;
    if (cell.find('.') != std::string_view::npos) {
      column.point.keep_first(line, cell);
      column.has_sure_point = column.has_sure_point || !could_group_thousands(cell, '.');
    } else if (cell.find(',') != std::string_view::npos) {
      column.comma.keep_first(line, cell);
      column.has_sure_comma = column.has_sure_comma || !could_group_thousands(cell, ',');
    } else {
      column.has_integer = true;
    }
    return *number;
  }

  // Words label rows only where they cannot be mistyped numbers. In a table of one row, or after
  // the first item of a table with no header, they could.
  bool labels_rows(const ColumnScan& column, bool is_leading) const {
    if (has_header() && is_label_header(column.name) && (is_leading || !column.has_number)) {
      return true;
    }
    const bool could_be_mistyped = (table_.lines.size() == 1 && !(has_header() && is_leading)) ||
                                   (!has_header() && !is_leading);
    return !column.has_number && column.has_word && !column.has_dressed_number &&
           (!could_be_mistyped || is_date(column.fault.text));
  }

  std::size_t find_column(const std::string& name, const std::string& key) const {
    std::vector<std::string> names;
    std::vector<std::size_t> exact;
    std::vector<std::size_t> alike;
    for (std::size_t column = 0; column < scans_.size(); ++column) {
      const std::string& own = scans_[column].name;
      if (own.size() <= name.size() && normal_name(own) == normal_name(name)) {
        (own == name ? exact : alike).push_back(column);
      }
      if (names.size() < 200) {
        names.push_back(own);
      }
    }
    const std::vector<std::size_t>& found = exact.empty() ? alike : exact;
    if (found.size() != 1) {
      file_.refuse(0, quote(key) + " names the column " + quote(name) + ", but " +
                          (found.empty() ? "there is none; " + suggest(name, names)
                                         : "there are several; rename all but one"));
    }
    return found[0];
  }

  std::vector<std::size_t> choose_columns() {
    const std::size_t target =
        options_.target ? find_column(*options_.target, "target") : scans_.size();
    std::vector<std::size_t> kept;
    std::vector<bool> is_taken(scans_.size() + 1);
    is_taken[target] = true;
    for (const std::string& name : options_.columns) {
      kept.push_back(find_column(name, "columns"));
      if (is_taken[kept.back()]) {
        file_.refuse(0, "the column " + quote(name) + " is picked twice; name it once");
      }
      is_taken[kept.back()] = true;
    }
    for (std::size_t column = 0; options_.columns.empty() && column < scans_.size(); ++column) {
      if (column == target) {
        continue;
      }
      if (labels_rows(scans_[column], kept.empty() && column < target)) {
        file_.note(describe(column) + " labels the rows, and is no item");
      } else {
        kept.push_back(column);
      }
    }
    if (kept.empty()) {
      file_.refuse(layout_.first_line,
                   "no column holds items: " + quote(scans_[0].fault.text) +
                       " is no number; separate numbers by commas, semicolons, tabs or spaces");
    }
    if (options_.target) {
      kept.push_back(target);
    }
    return kept;
  }

  void require_numbers(const std::vector<std::size_t>& kept) const {
    const auto line_of = [&](std::size_t column) {
      return scans_[column].fault.line - 1;  // With no fault, this wraps to the largest.
    };
    const std::size_t column = *std::min_element(
        kept.begin(), kept.end(), [&](auto a, auto b) { return line_of(a) < line_of(b); });
    const Sighting& fault = scans_[column].fault;
    if (!fault) {
      return;
    }
    std::string problem = describe(column);
    if (fault.text.empty()) {
      problem += " is empty; fill in a number, or remove the row";
    } else {
      problem += " holds " + quote(fault.text) + ", which is no finite number; " +
                 (is_dressed_number(fault.text)
                      ? "write it plainly, with no unit, percent sign or thousands separator"
                      : "correct it, or remove the row");
    }
    if (!has_header() && fault.line == layout_.first_line && !options_.holds_points) {
      problem += ". If this row is a header, set \"header\": true";
    }
    file_.refuse(fault.line, problem);
  }

  void require_one_decimal_mark(const std::vector<std::size_t>& kept) const {
    const auto first_with = [&](auto member) {
      const auto found = std::find_if(kept.begin(), kept.end(), [&](std::size_t column) {
        return static_cast<bool>(scans_[column].*member);
      });
      return found == kept.end() ? std::nullopt : std::optional(*found);
    };
    const auto refuse_cell = [&](std::size_t column, const Sighting& cell, const std::string& why) {
      file_.refuse(cell.line, describe(column) + " holds " + quote(cell.text) + ", " + why +
                                  "; save the table with commas between cells, decimal points "
                                  "and no thousands separators");
    };
    const auto comma = first_with(&ColumnScan::comma);
    const auto point = first_with(&ColumnScan::point);
    const bool has_semicolons = layout_.delimiter == ';';
    if (comma && point) {
      refuse_cell(*comma, scans_[*comma].comma,
                  "but line " + std::to_string(scans_[*point].point.line) + " holds " +
                      quote(scans_[*point].point.text) + ", so the decimal mark is unclear");
    }
    if (comma && !has_semicolons && !first_with(&ColumnScan::has_sure_comma)) {
      refuse_cell(*comma, scans_[*comma].comma, "whose comma may mark decimals or thousands");
    }
    if (point && has_semicolons && !first_with(&ColumnScan::has_sure_point) &&
        first_with(&ColumnScan::has_integer)) {
      refuse_cell(*point, scans_[*point].point, "whose point may mark decimals or thousands");
    }
  }

  TextFile& file_;
  const TableOptions& options_;
  TableLayout layout_;
  std::vector<ColumnScan> scans_;
  Table table_;
};

}  // namespace

Table read_table(TextFile& file, const TableOptions& options) {
  return TableReader(file, options).read();
}

}  // namespace permulearn::detail
