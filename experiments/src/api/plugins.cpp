#include <dlfcn.h>

#include <set>

#include "permulearn/experiments/detail/experiment.hpp"
#include "permulearn/experiments/plugin.hpp"
#include "support/files.hpp"
#include "support/machine.hpp"

namespace permulearn::detail {

// A library stays loaded, since the registries hold its code.
void load_plugin(const std::string& path) {
  static std::set<void*> loaded;
  const auto refuse = [&](const std::string& problem) {
    throw InputError("the plug-in " + path + ' ' + problem);
  };
  const std::string cure = "; build it again against permulearn " + version();
  if (!std::filesystem::is_regular_file(path)) {
    refuse("is no file; check the path");
  }
  // An absolute path keeps the loader from searching for another library of that name.
  void* library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    refuse("cannot be loaded (" + std::string(dlerror()) + ")" + cure);
  }
  const auto interface = reinterpret_cast<int (*)()>(dlsym(library, "permulearn_plugin_interface"));
  const auto add_components =
      reinterpret_cast<void (*)()>(dlsym(library, "permulearn_register_plugin"));
  if (interface == nullptr || add_components == nullptr) {
    refuse("registers nothing; give it a function that begins with PERMULEARN_PLUGIN()");
  } else if (interface() != plugin_interface) {
    refuse("was built for an incompatible version (plug-in interface " +
           std::to_string(interface()) + ", not " + std::to_string(plugin_interface) + ")" + cure);
  } else if (!loaded.contains(library)) {
    try {
      add_components();
    } catch (const InputError& error) {
      refuse("cannot be used: " + std::string(error.what()));
    }
    loaded.insert(library);
    loaded_plugins().set(std::filesystem::path(path).filename().string(), hash_file(path));
  }
}

}  // namespace permulearn::detail
