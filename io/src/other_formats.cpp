#include <array>

#include "binary_formats.hpp"

namespace permulearn::detail {

void refuse_other_formats(const TextFile& named, std::string_view bytes) {
  using namespace std::string_view_literals;
  struct Format {
    bool matches;
    const char* name;
    const char* python_reader;
  };
  const bool is_zip = bytes.starts_with("PK\x03\x04");
  const auto lists = [&](std::string_view part) {
    return is_zip && bytes.find(part) != std::string_view::npos;
  };
  const std::array formats{
      // A table's first column may be called PAR1, but no text holds a zero byte or ends that way.
      Format{bytes.starts_with("PAR1") &&
                 (bytes.ends_with("PAR1") || bytes.find('\0') != std::string_view::npos),
             "a Parquet file", "pandas.read_parquet"},
      Format{bytes.starts_with("ARROW1\0"sv), "a Feather file", "pandas.read_feather"},
      Format{bytes.starts_with("\xD0\xCF\x11\xE0") || lists("xl/"), "an Excel workbook",
             "pandas.read_excel"},
      Format{lists(".npy"), "an archive of NumPy arrays", "numpy.load"},
      Format{is_zip, "a zip archive, or a workbook of Excel or the like",
             "pandas.read_excel or read_csv"},
      Format{bytes.starts_with("\x89HDF"), "an HDF5 file", "pandas.read_hdf"},
      Format{bytes.starts_with("\x80\x04\x95") || bytes.starts_with("\x80\x05\x95"),
             "a Python pickle", "pandas.read_pickle"},
      Format{bytes.starts_with("\xFD"
                               "7zXZ") ||
                 bytes.starts_with("\x28\xB5\x2F\xFD") ||
                 (bytes.starts_with("BZh") && bytes.find("1AY&SY") == 4),
             "packed by xz, zstd or bzip2", "pandas.read_csv"}};
  for (const Format& format : formats) {
    if (format.matches) {
      named.refuse(0, std::string("it is ") + format.name +
                          ", not text; save it as CSV, or read it in Python with " +
                          format.python_reader + " and give that to permulearn.run as losses=");
    }
  }
}

}  // namespace permulearn::detail
