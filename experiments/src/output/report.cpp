// report.html: a fixed page that draws the result files, which stand in it as escaped text.
#include <fcntl.h>

#include "output/results.hpp"
#include "support/json.hpp"

namespace permulearn::detail {
namespace {

constexpr char report_page[] =
#include "report_page.inc"
    ;

void write_escaped(AtomicFile& page, std::string_view text) {
  std::size_t written = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (const char letter = text[i]; letter == '<' || letter == '&' || letter == '\r') {
      page << text.substr(written, i - written)
           << (letter == '<'   ? "&lt;"
               : letter == '&' ? "&amp;"
                               : "&#13;");
      written = i + 1;
    }
  }
  page << text.substr(written);
}

}  // namespace

void write_report(const std::filesystem::path& folder, std::string_view summary_json) {
  constexpr std::string_view whole(report_page, sizeof report_page - 1);
  const std::size_t place = whole.find("<!-- result files -->");
  AtomicFile page(folder / "report.html");
  page << whole.substr(0, place) << R"(<div hidden id="metrics">)";
  write_escaped(page, to_json(describe_metrics()));
  page << "</div>\n<div hidden id=\"summary.json\">";
  write_escaped(page, summary_json);
  for (const char* name : {"config.json", "regret.csv", "cost.csv", "cost_quartiles.csv"}) {
    page << "</div>\n<div hidden id=\"" << name << "\">";
    if (!std::filesystem::exists(folder / name) && name == std::string_view("cost_quartiles.csv")) {
      continue;  // Format 1 has none.
    }
    File(folder / name, O_RDONLY).read_in_pieces([&](const std::string& piece) {
      write_escaped(page, piece);
    });
  }
  page << "</div>\n" << whole.substr(place);
  page.commit();
}

}  // namespace permulearn::detail
