#include "permulearn/core/detail/resources.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "support/checks.hpp"

using namespace permulearn::detail;

namespace {

GroupLimits limits_among(const std::vector<std::pair<std::string, std::string>>& files) {
  namespace fs = std::filesystem;
  const fs::path root =
      fs::temp_directory_path() / ("permulearn-groups-" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const GroupLimits limits = read_group_limits(root);
  fs::remove_all(root);
  return limits;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(resources)

BOOST_AUTO_TEST_CASE(the_tightest_limit_of_nested_groups_counts) {
  const GroupLimits unified = limits_among({{"proc/self/cgroup", "0::/slurm/job/task"},
                                            {"sys/fs/cgroup/slurm/memory.max", "9000"},
                                            {"sys/fs/cgroup/slurm/job/memory.max", "4000"},
                                            {"sys/fs/cgroup/slurm/job/task/memory.max", "max"},
                                            {"sys/fs/cgroup/slurm/other/memory.max", "1"},
                                            {"sys/fs/cgroup/slurm/cpu.max", "150000 100000"},
                                            {"sys/fs/cgroup/slurm/job/cpu.max", "max 100000"}});
  BOOST_TEST(unified.bytes == 4000);
  BOOST_TEST(unified.cores == 1.5);

  const GroupLimits split =
      limits_among({{"proc/self/cgroup", "4:memory:/a/b\n2:cpu,cpuacct:/c"},
                    {"sys/fs/cgroup/memory/memory.limit_in_bytes", "500"},
                    {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1"},
                    {"sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_quota_us", "300"},
                    {"sys/fs/cgroup/cpu,cpuacct/c/cpu.cfs_period_us", "100"}});
  BOOST_TEST(split.bytes == 500);
  BOOST_TEST(split.cores == 3);
  BOOST_TEST(std::isinf(limits_among({{"proc/self/cgroup", "0::/"}}).bytes));
}

BOOST_AUTO_TEST_CASE(a_folder_may_name_its_controllers_in_another_order) {
  for (const std::string listed : {"cpuacct,cpu", "cpu,cpuacct"}) {
    for (const std::string folder : {"cpu,cpuacct", "cpuacct,cpu", "cpu"}) {
      const GroupLimits limits =
          limits_among({{"proc/self/cgroup", "2:" + listed + ":/c"},
                        {"sys/fs/cgroup/" + folder + "/c/cpu.cfs_quota_us", "300"},
                        {"sys/fs/cgroup/" + folder + "/c/cpu.cfs_period_us", "100"},
                        {"sys/fs/cgroup/memory/c/memory.limit_in_bytes", "500"}});
      BOOST_TEST(limits.cores == 3, listed << " in " << folder);
      BOOST_TEST(std::isinf(limits.bytes));
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
