#include "permulearn/core/registry.hpp"

#include "support/checks.hpp"

using namespace permulearn;
using testing::check_refused;

struct Shapes {
  Registry<double> shapes{"shape", {Parameter::text("label", "a name").optional()}};

  Shapes() {
    shapes.add({"square",
                "a square",
                {Parameter::number("side", "length").above(0).at_most(9).or_auto(),
                 Parameter::integer("copies", "how many").at_least(1).defaults_to(1),
                 Parameter::choice("fill", {"solid", "hollow"}, "inside").defaults_to("solid")},
                [](const Parameters& parameters) { return parameters.number_or("side", 2); }});
    shapes.add({"group",
                "several shapes",
                {Parameter::component("parts", shapes, "its members").list()},
                [](const Parameters&) { return 0.0; }});
    shapes.add_alias("unit", "a square of side 1", spec("square", {{"side", 1}}));
  }
};

BOOST_FIXTURE_TEST_SUITE(registry, Shapes)

BOOST_AUTO_TEST_CASE(fills_in_defaults_and_resolves_its_own_output_unchanged) {
  const Spec resolved = shapes.resolve("square").to_spec();
  BOOST_TEST(resolved.to_string() ==
             R"({"type": "square", "side": "auto", "copies": 1, "fill": "solid"})");
  BOOST_CHECK(shapes.resolve(resolved).to_spec() == resolved);
  BOOST_TEST(shapes.make("square") == 2);
}

BOOST_AUTO_TEST_CASE(takes_other_letter_case_and_counts_with_exponents) {
  const Parameters parameters =
      shapes.resolve(Value::Object{{"Type", "SQUARE "}, {"Copies", 1e5}, {"fill", "Hollow"}});
  BOOST_TEST(parameters.integer("copies") == 100000);
  BOOST_TEST(parameters.text("fill") == "hollow");
}

BOOST_AUTO_TEST_CASE(an_alias_gives_defaults_that_can_be_overridden) {
  BOOST_TEST(shapes.make("unit") == 1);
  BOOST_TEST(shapes.make(spec("unit", {{"SIDE", 3}})) == 3);
  BOOST_TEST(shapes.resolve("unit").type() == "square");
}

BOOST_AUTO_TEST_CASE(errors_name_key_value_and_cure) {
  const auto refused = [&](const Spec& given, std::initializer_list<std::string> phrases) {
    check_refused([&] { shapes.resolve(given); }, phrases);
  };
  refused("sqare", {"\"sqare\"", "did you mean \"square\"", "square, group, unit"});
  refused(spec("square", {{"sied", 1}}), {"sied: unknown key", "did you mean \"side\""});
  refused(spec("square", {{"side", 0}}), {"side: 0", "above 0 and at most 9, or \"auto\""});
  refused(spec("square", {{"side", std::nan("")}}), {"side: nan"});
  refused(spec("square", {{"side", "3"}}), {"no quotes"});
  refused(spec("square", {{"copies", 1.5}}), {"copies: 1.5", "whole number"});
  refused(spec("square", {{"side", 1}, {"Side", 2}}), {"given twice"});
  refused(spec("square", {{"fill", "solis"}}), {"fill: \"solis\"", "did you mean \"solid\""});
  refused("group", {"parts: is missing"});
  refused(spec("group", {{"parts", Value::List{"unit", spec("square", {{"side", -1}})}}}),
          {"parts.1.side: -1"});
  refused(Value::Object{{"side", 1}}, {"type: is missing", "square"});
  refused(3, {"3 names no shape"});
}

BOOST_AUTO_TEST_CASE(a_name_is_never_overwritten) {
  check_refused([&] { shapes.add({"unit", "", {}, {}}); }, {"already registered"});
  check_refused([&] { shapes.add_alias("square", "", "group"); }, {"already registered"});
  check_refused([&] { shapes.add({"My Shape", "", {}, {}}); }, {"lower-case"});
  check_refused([&] { shapes.add({"disc", "", {Parameter::text("label", "")}, {}}); }, {"label"});
  BOOST_TEST(shapes.make("unit") == 1);
}

BOOST_AUTO_TEST_CASE(removing_one_leaves_the_others) {
  shapes.remove("square");
  check_refused([&] { shapes.resolve("unit"); }, {"choices are: group"});
  BOOST_TEST(shapes.make(spec("group", {{"parts", Value::List()}})) == 0);
}

BOOST_AUTO_TEST_CASE(a_later_built_in_gives_way_to_a_plugin_once) {
  const auto constant = [](double value) { return [value](const Parameters&) { return value; }; };
  Registry<double> built_in("learner");
  for (const char* name : {"newer", "ftrl", "newest"}) {
    built_in.add({name, "built in", {}, constant(1)});
  }
  built_in.add_alias("short_form", "built in", "ftrl");
  built_in.add_alias("of_newer", "built in", "newer");
  detail::close_built_ins(built_in);

  double value = 1;
  for (const char* name : {"short_form", "newer", "of_newer"}) {
    built_in.add({name, "a plug-in's", {}, constant(++value)});
    BOOST_TEST(built_in.make(name) == value);
    check_refused([&] { built_in.add({name, "another", {}, constant(0)}); }, {"already"});
  }
  built_in.add_alias("newest", "a plug-in's", "newer");
  BOOST_TEST(built_in.make("newest") == 3);
  BOOST_TEST(built_in.make("ftrl") == 1);
  check_refused([&] { built_in.add({"ftrl", "released", {}, constant(0)}); }, {"already"});
}

BOOST_AUTO_TEST_SUITE_END()
