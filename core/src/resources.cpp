#include "permulearn/core/detail/resources.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn::detail {
namespace {

double usable_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  }
  for (const char* file :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(file) >> limit) {
      bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

std::string gigabytes(double bytes) { return format_number(std::ceil(bytes / 1e8) / 10) + " GB"; }

}  // namespace

void require_memory(double bytes, const std::string& what, const std::string& cure) {
  static const double usable = usable_memory();
  if (bytes > usable) {
    throw InputError(what + " needs about " + gigabytes(bytes) + " of memory, but " +
                     gigabytes(usable) + " can be had; " + cure);
  }
}

}  // namespace permulearn::detail
