#include "permulearn/experiments/plugin.hpp"

PERMULEARN_PLUGIN() { permulearn::learners().add_alias("ftrl", "a name that is taken", "omd"); }
