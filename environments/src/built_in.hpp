#pragma once

#include "permulearn/environments/environments.hpp"

namespace permulearn::detail {

using EnvironmentComponent = EnvironmentRegistry::Component;

EnvironmentComponent bernoulli_component();
EnvironmentComponent phased_component();
EnvironmentComponent switching_component();
EnvironmentComponent drifting_component();
EnvironmentComponent mallows_component();
EnvironmentComponent plackett_luce_component();
EnvironmentComponent single_item_component();
EnvironmentComponent adversary_component();
EnvironmentComponent preflib_component();
EnvironmentComponent csv_component();

}  // namespace permulearn::detail
