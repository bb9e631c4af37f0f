#include "permulearn/core/detail/simd.hpp"

#include <hwy/targets.h>

#include <cstdlib>

#include "kernel_tables.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn::detail {
namespace {

/// Read once, before any target is disabled.
const std::vector<std::int64_t>& runnable_targets() {
  static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
  return targets;
}

std::size_t chosen_target = 0;

}  // namespace

std::vector<std::string> simd_targets() {
  std::vector<std::string> names;
  for (const std::int64_t target : runnable_targets()) {
    names.push_back(normal_name(hwy::TargetName(target)));
  }
  return names;
}

std::string simd_target() { return simd_targets()[chosen_target]; }

void use_simd_target(const std::string& name) {
  const std::vector<std::string> names = simd_targets();
  for (std::size_t i = 0; i < names.size(); ++i) {
    // The narrowest target's own name depends on the processor, the compiler and Highway's version.
    if (names[i] == normal_name(name) || (i + 1 == names.size() && normal_name(name) == "scalar")) {
      // Wider targets have lower bits.
      hwy::DisableTargets(runnable_targets()[i] - 1);
      hwy::GetChosenTarget().Update(hwy::SupportedTargets());
      choose_round_kernels();
      choose_random_kernels();
      choose_sampler_kernels();
      chosen_target = i;
      return;
    }
  }
  throw InputError(quote(name) + " is no SIMD target of this machine; " + suggest(name, names));
}

void use_simd_target_from_environment() {
  const char* name = std::getenv("PERMULEARN_SIMD");
  if (name != nullptr && *name != '\0') {
    try {
      use_simd_target(name);
    } catch (const InputError& error) {
      throw error.within("PERMULEARN_SIMD");
    }
  }
}

}  // namespace permulearn::detail
