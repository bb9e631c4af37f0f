#include "time_order.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "cell_kinds.hpp"
#include "dates.hpp"
#include "permulearn/core/detail/text.hpp"

namespace permulearn::detail {
namespace {

constexpr const char* way_out = R"(. If the rows have no order in time, set "labels": [])";

/// Numbers stand in their own order. So does text such as "week 9" or "2031-W05".
std::vector<Reading> read_times(const std::vector<std::string>& cells, TimeKind kind) {
  const auto most = [&](auto test) {
    const auto sample = std::span(cells).first(std::min<std::size_t>(cells.size(), 2000));
    return 2 * static_cast<std::size_t>(std::ranges::count_if(sample, test)) > sample.size();
  };
  Reading reading{Moment::month_first, {}};
  if (most([](const std::string& cell) { return parse_number(cell).has_value(); })) {
    for (const std::string& cell : cells) {
      reading.times.push_back(parse_number(cell).value_or(std::nan("")));
    }
    return {reading};
  }
  const auto is_moment = [](const std::string& cell) { return parse_moment(cell).has_value(); };
  if (most(is_moment) && std::ranges::none_of(cells, [&](const std::string& cell) {
        return opens_with_year(cell) && !is_moment(cell);
      })) {
    return read_moments(cells);
  }
  std::vector<std::string> keys(cells.size());
  std::ranges::transform(cells, keys.begin(), natural_key);
  for (const std::size_t place : places_of(keys)) {
    const std::string& cell = cells[reading.times.size()];
    const bool fits = kind == TimeKind::dates ? opens_with_year(cell) : has_digit(cell);
    reading.times.push_back(fits ? static_cast<double>(place) : std::nan(""));
  }
  return {reading};
}

/// How the times go from each row that has one to the next.
struct Course {
  explicit Course(const Reading& reading) : way(reading.way) {
    std::optional<std::size_t> last;
    for (std::size_t row = 0; row < reading.times.size(); ++row) {
      if (std::isnan(reading.times[row])) {
        continue;
      }
      const double step = last ? reading.times[row] - reading.times[*last] : 0;
      rises += step > 0 ? 1 : 0;
      if (step < 0 && falls++ == 0) {
        first_fall = {*last, row};
      }
      last = row;
    }
  }

  Moment::Way way;
  std::size_t rises = 0;
  std::size_t falls = 0;
  std::array<std::size_t, 2> first_fall{};
};

class TimeChecker {
public:
  TimeChecker(TextFile& file, const Table& table, const Timeline& timeline)
      : file_(file), table_(table), timeline_(timeline) {
    for (const std::string& date : table.dates) {
      cells_.push_back(date.substr(0, date.find('\t')));
    }
    readings_ = read_times(cells_, timeline.kind);
  }

  void check(const TableOptions& options) {
    if (readings_.empty()) {
      warn(
          " mixes dates of several forms, so the order of the rows is unchecked; write them all "
          "as 2031-12-24");
      return;
    }
    warn_of_rows_without_time();
    if (timeline_.kind == TimeKind::dates) {
      warn_of_repeats();
    }
    if (options.is_replayed_in_order || options.holds_levels ||
        options.missing == Missing::previous) {
      warn_of_order(options);
    }
  }

private:
  void warn(const std::string& problem) { file_.note(timeline_.description + problem, true); }

  std::string place(std::size_t row) const {
    return quote(cells_[row]) + " on line " + std::to_string(table_.lines[row]);
  }

  void warn_of_rows_without_time() {
    const std::vector<double>& times = readings_[0].times;
    const auto is_gap = [](double time) { return std::isnan(time); };
    if (const auto gaps = std::ranges::count_if(times, is_gap); gaps > 0) {
      warn(" holds " + place(std::ranges::find_if(times, is_gap) - times.begin()) +
           ", which is unlike the other rows' labels. " + std::to_string(gaps) +
           " such row(s) were read as rounds; remove any that belongs to the header or sums up "
           "the others, and label the rest");
    }
  }

  void warn_of_repeats() {
    std::unordered_map<std::string_view, std::size_t> first_rows;
    std::size_t repeats = 0;
    std::string example;
    for (std::size_t row = 0; row < cells_.size(); ++row) {
      const auto [first, is_new] = first_rows.emplace(table_.dates[row], row);
      if (!is_new && !std::isnan(readings_[0].times[row]) && repeats++ == 0) {
        example = place(first->second) + " and again on line " + std::to_string(table_.lines[row]);
      }
    }
    if (repeats > 0) {
      warn(" holds " + example + ". In all, " + std::to_string(repeats) +
           " row(s) repeat a date, and each was read as a round of its own; keep one row for each "
           "date" +
           way_out);
    }
  }

  void warn_of_order(const TableOptions& options) {
    const std::vector<Course> courses(readings_.begin(), readings_.end());
    const Course& likeliest = *std::ranges::min_element(courses, {}, [](const Course& each) {
      return std::pair(std::min(each.rises, each.falls), each.falls > 0);
    });
    const bool is_count = timeline_.kind == TimeKind::count;
    if (likeliest.falls == 0) {
      if (likeliest.way == Moment::swapped && courses.size() > 1) {
        warn(" holds dates such as " + quote(cells_[0]) +
             ", whose day could be the year, and the rows are in order on only one of the two "
             "readings; write the dates as 2031-12-24, from the oldest to the newest");
      }
    } else if (likeliest.rises > 0 && !is_count) {
      warn(" is out of order: " + place(likeliest.first_fall[1]) + " is taken after " +
           place(likeliest.first_fall[0]) + ", and time goes back " +
           std::to_string(likeliest.falls) + " time(s) in all; sort the rows by their dates" +
           way_out);
    } else if (likeliest.rises == 0 && !options.is_reversed) {
      warn(
          std::string(" runs from the newest to the oldest, so ") +
          (options.is_replayed_in_order
               ? R"(the rounds are replayed backwards; set "order": "reverse" to begin with the oldest)"
               : "each round was worked out from the row after it, and not from the one before; "
                 "sort the rows from the oldest to the newest"));
    } else if (!is_count) {
      warn(
          R"( runs from the oldest to the newest, so "order": "reverse" replays the rounds backwards; leave "order" out, or if that is meant, set "labels": [])");
    }
  }

  TextFile& file_;
  const Table& table_;
  const Timeline& timeline_;
  std::vector<std::string> cells_;
  std::vector<Reading> readings_;
};

}  // namespace

void check_time_order(TextFile& file, Table& table, const Timeline& timeline,
                      const TableOptions& options) {
  if (timeline.kind == TimeKind::none || options.holds_points ||
      (options.labels && options.labels->empty())) {
    table.dates.clear();
    return;
  }
  TimeChecker(file, table, timeline).check(options);
  for (std::string& date : table.dates) {
    std::ranges::replace(date, '\t', ' ');
  }
  file.note("by " + timeline.description + ", the rows run from " + quote(table.dates.front()) +
            " to " + quote(table.dates.back()));
}

}  // namespace permulearn::detail
