#pragma once

#include "permulearn/core/click_model.hpp"

// The built-in click models, whatever a plug-in has put under their names.
namespace permulearn::detail {

PERMULEARN_EXPORT std::shared_ptr<const ClickModel> make_position_based(
    std::vector<double> attraction, std::vector<double> examination);
PERMULEARN_EXPORT std::shared_ptr<const ClickModel> make_cascade(std::vector<double> attraction);

}  // namespace permulearn::detail
