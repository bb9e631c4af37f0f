#pragma once

#include "support/machine.hpp"

namespace permulearn::detail {

/// What runs were made by, and on.
struct Origin {
  Value versions = describe_versions();
  Value machine = describe_machine();
  Value plugins = loaded_plugins();

  /// Warns of what may keep `other`'s runs from matching these, and adds its facts to the
  /// machine's.
  void mix_with(const Origin& other, const std::string& these, const std::string& others);
};

}  // namespace permulearn::detail
