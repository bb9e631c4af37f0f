// A plug-in as another version's PERMULEARN_PLUGIN would make it.
#include <cstdlib>

extern "C" int permulearn_plugin_interface() { return 0; }
extern "C" void permulearn_register_plugin() { std::abort(); }
