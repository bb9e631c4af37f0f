#pragma once

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <initializer_list>
#include <limits>
#include <string>

#include "permulearn/core/detail/simd.hpp"
#include "permulearn/core/error.hpp"
#include "permulearn/core/vector.hpp"

namespace permulearn::testing {

/// The largest |aᵢ − bᵢ|; infinite if one is NaN or the sizes differ, so that no `<=` passes.
inline double largest_difference(ConstVector a, ConstVector b) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  double largest = a.size() == b.size() ? 0 : infinity;
  for (std::size_t i = 0; i < a.size() && i < b.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    largest = std::isnan(difference) ? infinity : std::max(largest, difference);
  }
  return largest;
}

/// Checks that `action` throws an Error whose message holds each of `phrases`.
template <class Error = InputError, class Action>
void check_refused(Action action, std::initializer_list<std::string> phrases) {
  try {
    action();
    BOOST_ERROR("accepted, but expected an error about: " << *phrases.begin());
  } catch (const Error& error) {
    const std::string message = error.what();
    for (const std::string& phrase : phrases) {
      BOOST_CHECK_MESSAGE(message.find(phrase) != std::string::npos,
                          "no '" << phrase << "' in: " << message);
    }
  }
}

/// Runs `action` once on each SIMD target of this machine.
template <class Action>
void on_every_simd_target(Action action) {
  const std::string before = detail::simd_target();
  for (const std::string& target : detail::simd_targets()) {
    detail::use_simd_target(target);
    BOOST_TEST_CONTEXT("SIMD target " << target) { action(); }
  }
  detail::use_simd_target(before);
}

}  // namespace permulearn::testing
