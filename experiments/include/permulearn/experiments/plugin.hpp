#pragma once

// All that a plug-in needs: the registries, and the function that fills them. Click models and
// convex losses have headers of their own, so that their names never clash with a plug-in's.

#include "permulearn/environments/environments.hpp"
#include "permulearn/learners/projecting_learner.hpp"

namespace permulearn {

/// Rises whenever plug-ins must be compiled again.
inline constexpr int plugin_interface = 3;

}  // namespace permulearn

/// Opens the function that `--plugin LIBRARY` calls:
///
///     PERMULEARN_PLUGIN() { permulearn::learners().add({...}); }
#define PERMULEARN_PLUGIN()                                                     \
  extern "C" [[gnu::visibility("default")]] int permulearn_plugin_interface() { \
    return ::permulearn::plugin_interface;                                      \
  }                                                                             \
  extern "C" [[gnu::visibility("default")]] void permulearn_register_plugin()
