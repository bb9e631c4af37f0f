#include "support/machine.hpp"

#include <sys/utsname.h>

#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

#include <array>
#include <fstream>
#include <thread>

#include "permulearn/core/detail/simd.hpp"
#include "permulearn/experiments/detail/experiment.hpp"
#include "permulearn/io/detail/text_file.hpp"

namespace permulearn::detail {
namespace {

Value processor_name() {
#ifdef __APPLE__
  std::array<char, 128> name{};
  if (std::size_t size = name.size() - 1;
      sysctlbyname("machdep.cpu.brand_string", name.data(), &size, nullptr, 0) == 0) {
    return std::string(name.data());
  }
#endif
  std::ifstream processors("/proc/cpuinfo");
  for (std::string line; std::getline(processors, line);) {
    if (line.starts_with("model name")) {
      return std::string(trim(std::string_view(line).substr(line.find(':') + 1)));
    }
  }
  return {};
}

}  // namespace

std::string version() { return PERMULEARN_VERSION; }

Value describe_versions() {
#ifdef __clang__
  const char* compiler = __VERSION__;
#else
  const char* compiler = "GCC " __VERSION__;
#endif
  return Value::Object{{"permulearn", version()}, {"compiler", compiler}};
}

Value& loaded_plugins() {
  static Value plugins = Value::Object();
  return plugins;
}

Value describe_machine() {
  utsname system{};
  uname(&system);
  return Value::Object{{"processor", processor_name()},
                       {"cores", std::thread::hardware_concurrency()},
                       {"simd", simd_target()},
                       {"system", std::string(system.sysname) + ' ' + system.machine}};
}

}  // namespace permulearn::detail
