#include "permulearn/core/value.hpp"

#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn {
namespace {

template <class Kind, class Held>
const Kind& held_as(const Held& held, const Value& value, const char* kind) {
  if (const Kind* found = std::get_if<Kind>(&held)) {
    return *found;
  }
  throw InputError(value.to_string() + " is not " + kind);
}

}  // namespace

Value::Value() = default;
Value::Value(bool flag) : held_(flag) {}
Value::Value(double number) : held_(number) {}
Value::Value(const char* text) : held_(std::string(text)) {}
Value::Value(std::string text) : held_(std::move(text)) {}
Value::Value(const std::vector<double>& numbers) : held_(List(numbers.begin(), numbers.end())) {}
Value::Value(List list) : held_(std::move(list)) {}
Value::Value(Object object) : held_(std::move(object)) {}
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

void Value::set_integer(std::int64_t integer) { held_ = integer; }

bool Value::is_null() const { return std::holds_alternative<std::monostate>(held_); }
bool Value::is_flag() const { return std::holds_alternative<bool>(held_); }
bool Value::is_integer() const { return std::holds_alternative<std::int64_t>(held_); }
bool Value::is_number() const { return is_integer() || std::holds_alternative<double>(held_); }
bool Value::is_text() const { return std::holds_alternative<std::string>(held_); }
bool Value::is_list() const { return std::holds_alternative<List>(held_); }
bool Value::is_object() const { return std::holds_alternative<Object>(held_); }

bool Value::flag() const { return held_as<bool>(held_, *this, "true or false"); }
std::int64_t Value::integer() const {
  return held_as<std::int64_t>(held_, *this, "a whole number");
}
double Value::number() const {
  return is_integer() ? static_cast<double>(integer()) : held_as<double>(held_, *this, "a number");
}
const std::string& Value::text() const { return held_as<std::string>(held_, *this, "text"); }
const Value::List& Value::list() const { return held_as<List>(held_, *this, "a list"); }
const Value::Object& Value::object() const { return held_as<Object>(held_, *this, "an object"); }

const Value* Value::find(std::string_view key) const {
  if (is_object()) {
    for (const auto& [name, member] : object()) {
      if (name == key) {
        return &member;
      }
    }
  }
  return nullptr;
}

void Value::set(std::string_view key, Value member) {
  if (is_null()) {
    held_ = Object();
  }
  held_as<Object>(held_, *this, "an object");
  auto& members = std::get<Object>(held_);
  for (auto& [name, old] : members) {
    if (name == key) {
      old = std::move(member);
      return;
    }
  }
  members.emplace_back(key, std::move(member));
}

std::string Value::to_string() const {
  if (is_null()) {
    return "null";
  }
  if (is_flag()) {
    return flag() ? "true" : "false";
  }
  if (is_number()) {
    return is_integer() ? std::to_string(integer()) : detail::format_number(number());
  }
  if (is_text()) {
    return detail::quote(text());
  }
  constexpr std::size_t most_shown = 12;
  const std::size_t size = is_list() ? list().size() : object().size();
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < size && i < most_shown; ++i) {
    parts.push_back(is_list()
                        ? list()[i].to_string()
                        : detail::quote(object()[i].first) + ": " + object()[i].second.to_string());
  }
  if (size > most_shown) {
    parts.emplace_back("...");
  }
  const std::string inner = detail::join(parts, ", ");
  return is_list() ? '[' + inner + ']' : '{' + inner + '}';
}

bool Value::operator==(const Value& other) const {
  if (is_number() && other.is_number() && is_integer() != other.is_integer()) {
    return number() == other.number();
  }
  return held_ == other.held_;
}

Spec spec(std::string type, Value::Object parameters) {
  parameters.emplace(parameters.begin(), "type", std::move(type));
  return parameters;
}

}  // namespace permulearn
