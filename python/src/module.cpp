
#include "bindings.hpp"
#include "permulearn/core/detail/simd.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn::python {
namespace {

Value to_value_within(nb::handle object, int levels_left) {
  if (levels_left == 0) {
    throw InputError("a value is nested too deeply, or holds itself; flatten it");
  }
  if (object.is_none()) {
    return {};
  }
  if (nb::isinstance<nb::bool_>(object)) {
    return nb::cast<bool>(object);
  }
  if (std::int64_t integer = 0; nb::isinstance<nb::int_>(object) && nb::try_cast(object, integer)) {
    return integer;
  }
  if (PyFloat_Check(object.ptr()) != 0 || nb::isinstance<nb::int_>(object)) {
    return nb::cast<double>(nb::float_(object));
  }
  if (nb::isinstance<nb::str>(object)) {
    return nb::cast<std::string>(object);
  }
  if (nb::hasattr(object, "__fspath__")) {
    return nb::cast<std::filesystem::path>(object).string();
  }
  if (nb::hasattr(object, "tolist")) {
    return to_value_within(object.attr("tolist")(), levels_left - 1);
  }
  if (nb::hasattr(object, "keys")) {
    Value::Object members;
    for (const nb::handle key : object.attr("keys")()) {
      members.emplace_back(nb::str(key).c_str(), to_value_within(object[key], levels_left - 1));
    }
    return members;
  }
  if (nb::isinstance<nb::sequence>(object)) {
    Value::List elements;
    for (const nb::handle element : object) {
      elements.push_back(to_value_within(element, levels_left - 1));
    }
    return elements;
  }
  throw InputError(std::string(nb::repr(object).c_str()) +
                   " cannot stand in a config; use numbers, text, lists and dicts, and register a "
                   "class to use it by name");
}

}  // namespace

Value to_value(nb::handle object) {
  constexpr int deepest_nesting = 32;
  return to_value_within(object, deepest_nesting);
}

nb::object from_value(const Value& value) {
  if (value.is_list()) {
    nb::list list;
    for (const Value& element : value.list()) {
      list.append(from_value(element));
    }
    return {std::move(list)};
  }
  if (value.is_object()) {
    nb::dict dict;
    for (const auto& [key, held] : value.object()) {
      dict[key.c_str()] = from_value(held);
    }
    return {std::move(dict)};
  }
  if (value.is_number()) {
    return value.is_integer() ? nb::cast(value.integer()) : nb::cast(value.number());
  }
  if (value.is_null()) {
    return nb::none();
  }
  return value.is_text() ? nb::cast(value.text()) : nb::cast(value.flag());
}

}  // namespace permulearn::python

NB_MODULE(_native, module) {
  using namespace permulearn;
  detail::use_simd_target_from_environment();
  // The registries, and the Python classes in them, last as long as the process.
  nanobind::set_leak_warnings(false);
  python::import_numpy();
  python::bind_projections(module);
  python::bind_functions(module);
  python::bind_learners(module);
  python::bind_environments(module);
  python::bind_player(module);
  python::bind_experiments(module);
}
