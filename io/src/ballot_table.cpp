#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "cell_kinds.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/io/detail/ballots.hpp"
#include "row_sample.hpp"

namespace permulearn::detail {
namespace {

struct BallotRow {
  std::size_t line;
  std::vector<std::string> cells;
};

/// Names repeat from ballot to ballot, so it is the delimiter under which the most cells do. Spaces
/// also stand inside names, and count only if nothing else does.
char find_ballot_delimiter(const TextFile& file) {
  char best = ' ';
  std::size_t most = 0;
  for (const char delimiter : {',', ';', '\t', '|', '>'}) {
    std::size_t score = 0;
    std::unordered_set<std::string> seen;
    try {
      for (const SampledRow& row : sample_rows(RowReader(file, delimiter))) {
        for (std::size_t i = 0; row.padded_width > 1 && i < row.cells.size(); ++i) {
          // A repeat counts for ten new cells; the factor was chosen.
          score += row.cells[i].empty() ? 0 : (seen.insert(row.cells[i]).second ? 1 : 10);
        }
      }
    } catch (const InputError&) {
      // Under the right delimiter, reading reports an open quote.
    }
    best = score > most ? delimiter : best;
    most = std::max(most, score);
  }
  return best;
}

bool is_blank(const std::string& cell) {
  return cell.empty() || cell == "NA" || is_one_of(cell, {"n/a", "#n/a", "nan", "-"});
}

/// The rows above the ballots: any title, and a header, none of whose cells appears again.
std::size_t count_header_rows(const std::vector<BallotRow>& rows, std::optional<bool> has_header) {
  std::unordered_map<std::string_view, std::size_t> last_rows;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const std::string& cell : rows[row].cells) {
      last_rows[cell] = row;
    }
  }
  const auto stands_alone = [&](std::size_t row) {
    return row + 1 < rows.size() &&
           std::ranges::all_of(rows[row].cells, [&](const std::string& cell) {
             return cell.empty() || last_rows[cell] == row;
           });
  };
  if (has_header == false) {
    return 0;
  }
  if (rows.size() == 1 && std::ranges::all_of(rows[0].cells, names_a_place)) {
    return 1;
  }
  const bool has_title =
      rows[0].cells.size() == 1 && stands_alone(0) && rows[1].cells.size() > 1 && stands_alone(1);
  return has_title ? 2 : (has_header.value_or(stands_alone(0)) ? 1 : 0);
}

/// Whether a column names the voter or the time: its cells appear nowhere else in the table.
std::vector<bool> find_label_columns(std::span<const BallotRow> rows,
                                     const std::vector<std::string>& header) {
  struct Use {
    std::size_t count = 0;
    std::size_t column = 0;
    bool is_in_several = false;
  };
  std::unordered_map<std::string_view, Use> uses;
  std::size_t width = 0;
  for (const BallotRow& row : rows) {
    width = std::max(width, row.cells.size());
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      Use& use = uses[row.cells[column]];
      use = {use.count + 1, column, use.is_in_several || (use.count > 0 && use.column != column)};
    }
  }
  const bool has_places = std::ranges::any_of(header, names_a_place);
  std::vector<bool> is_label(width);
  for (std::size_t column = 0; column < width; ++column) {
    std::unordered_set<std::string_view> own;
    bool is_apart = true;
    for (std::size_t row = 0;
         row < rows.size() && column < rows[row].cells.size() && !is_blank(rows[row].cells[column]);
         ++row) {
      own.insert(rows[row].cells[column]);
      is_apart = is_apart && !uses[rows[row].cells[column]].is_in_several;
    }
    const bool is_named = column < header.size() && !names_a_place(header[column]) &&
                          (has_places || is_label_header(header[column]));
    const bool is_unique = own.size() == rows.size();
    // Numbered voters share their numbers with numbered items.
    is_label[column] =
        is_named ? (is_apart && !own.empty()) || is_unique
                 : is_unique && column == 0 && width > 1 &&
                       (is_apart ? rows.size() >= 4
                                 : 4 * rows.size() > 3 * uses.size() && rows.size() > 4 * width);
  }
  return is_label;
}

void warn_of_shuffled_places(TextFile& file, const std::vector<std::string>& header) {
  double last = -1;
  for (const std::string& name : header) {
    std::string digits = name;
    std::erase_if(digits, [](char letter) { return letter < '0' || letter > '9'; });
    const double place = names_a_place(name) ? parse_number(digits).value_or(last) : last;
    if (place < last) {
      file.warn("the column " + quote(name) +
                " stands after a later choice, but choices are read from left to right; put "
                "the columns in order");
      return;
    }
    last = place;
  }
}

/// A name that is misspelled once becomes an item.
void warn_of_lone_names(TextFile& file, const Election& election) {
  std::vector<std::size_t> counts(election.names.size());
  for (const Ballot& ballot : election.ballots) {
    for (const Ballot::Place& place : ballot.listed) {
      ++counts[place.item];
    }
  }
  Value::List lone;
  for (std::size_t item = 0; item < counts.size(); ++item) {
    if (counts[item] == 1) {
      lone.emplace_back(election.names[item]);
    }
  }
  if (!lone.empty() && 2 * lone.size() < counts.size() && election.ballots.size() >= 4) {
    file.warn(Value(lone).to_string() +
              " stood on only one ballot, and each was read as an item; correct any that is "
              "misspelled");
  }
}

}  // namespace

Election read_ballot_table(TextFile& file, std::optional<bool> has_header) {
  if (file.text.find("# NUMBER ALTERNATIVES") != std::string::npos) {
    file.refuse(0, R"(it is a PrefLib file; read it with "type": "preflib")");
  }
  std::vector<BallotRow> all;
  for (RowReader reader(file, find_ballot_delimiter(file)); reader.next();) {
    all.push_back({reader.line(), reader.filled_cells()});
  }
  const std::size_t skipped = all.empty() ? 0 : count_header_rows(all, has_header);
  const std::span<const BallotRow> rows = std::span(all).subspan(skipped);
  const std::vector<std::string> header =
      skipped > 0 ? all[skipped - 1].cells : std::vector<std::string>();
  if (skipped > 0) {
    file.note("read line " + std::to_string(all[skipped - 1].line) + ", " +
              quote(join(header, ",")) + ", as the header");
  }
  warn_of_shuffled_places(file, header);
  const std::vector<bool> is_label = find_label_columns(rows, header);
  for (std::size_t column = 0; column < is_label.size(); ++column) {
    if (is_label[column]) {
      file.warn("column " + std::to_string(column + 1) +
                " seems to label the ballots, and was left out; if it holds choices, head it "
                "as \"choice " +
                std::to_string(column + 1) + '"');
    }
  }

  Election election;
  std::unordered_map<std::string_view, std::size_t> item_of;
  std::unordered_map<std::string, std::string_view> spellings;
  std::vector<std::size_t> last_listed_in;
  std::size_t doubts = 0;
  const auto warn = [&](const BallotRow& row, const std::string& problem) {
    if (doubts++ < 5) {
      file.warn("line " + std::to_string(row.line) + ' ' + problem);
    }
  };
  for (const BallotRow& row : rows) {
    Ballot ballot{1, {}};
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      const std::string& name = row.cells[column];
      if (is_label[column] || is_blank(name)) {
        continue;
      }
      const auto [found, is_new] = item_of.emplace(name, election.names.size());
      if (is_new) {
        election.names.push_back(name);
        last_listed_in.push_back(0);
        if (const auto [other, is_first] = spellings.emplace(normal_name(name), name); !is_first) {
          warn(row, "has " + quote(name) + ", which was read as another item than " +
                        quote(other->second) + "; if they are one, spell them alike");
        }
      }
      if (std::exchange(last_listed_in[found->second], row.line) == row.line) {
        warn(
            row,
            "lists " + quote(name) +
                R"( twice; it keeps its first place. If columns are items and cells their ranks, use "type": "csv")");
      } else {
        ballot.listed.push_back({found->second, static_cast<double>(ballot.listed.size())});
      }
    }
    election.ballots.push_back(std::move(ballot));
  }
  if (election.names.empty()) {
    file.refuse(0, "it holds no ballot; give rows such as \"elm,ash,oak\", the first choice first");
  }
  warn_of_lone_names(file, election);
  return election;
}

}  // namespace permulearn::detail
