#include "permulearn/environments/detail/format_1.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "support/checks.hpp"

using namespace permulearn;

// Today the semicolons part the cells. Format 1 knew no thousands separators, and took the commas.
BOOST_AUTO_TEST_CASE(format_1_chooses_its_delimiter_by_plain_numbers_alone) {
  const std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("permulearn-" + std::to_string(getpid()) + ".csv");
  std::ofstream(path) << "Jan;1.202,40\nFeb;1.305,10\n";
  const auto stored = detail::make_environment_of_format_1(spec("csv", {{"path", path.string()}}));
  std::filesystem::remove(path);
  BOOST_TEST(stored->items() == 1U);
  BOOST_TEST(stored->range().low == 10);
  BOOST_TEST(stored->range().high == 40);
}
