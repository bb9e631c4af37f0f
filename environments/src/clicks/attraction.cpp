#include "clicks/attraction.hpp"

#include "permulearn/core/detail/lists.hpp"

namespace permulearn::detail {

Parameter attraction_parameter() {
  return Parameter::number("attraction", "each item's probability of a click, once it is looked at")
      .at_least(0)
      .at_most(1)
      .list();
}

std::vector<double> attraction_of(const Parameters& parameters) {
  std::vector<double> attraction = parameters.numbers("attraction");
  if (attraction.empty()) {
    throw InputError("attraction", "[] lists no item; give a probability for each item");
  }
  return attraction;
}

AttractedUsers::AttractedUsers(std::vector<double> attraction, std::size_t slots, Random& random)
    : best_list_(slots) {
  random.shuffle(attraction);
  list_highest(attraction, best_list_);
  for (const double each : attraction) {
    mean_losses_.push_back(-each);
  }
}

}  // namespace permulearn::detail
