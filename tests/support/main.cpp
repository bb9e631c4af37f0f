// Boost.Test is compiled here, so that it fits any standard library and processor.
#define BOOST_TEST_NO_MAIN
#define BOOST_TEST_ALTERNATIVE_INIT_API
#include <boost/test/included/unit_test.hpp>

#include "permulearn/core/detail/simd.hpp"

int main(int argc, char** argv) {
  const auto set_up = [] {
    permulearn::detail::use_simd_target_from_environment();
    return true;
  };
  return boost::unit_test::unit_test_main(set_up, argc, argv);
}
