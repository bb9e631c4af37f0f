#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "permulearn/core/export.hpp"

namespace permulearn {

/// A piece of a config: what JSON can hold, with no JSON library in the public headers.
class PERMULEARN_EXPORT Value {
public:
  using List = std::vector<Value>;
  using Object = std::vector<std::pair<std::string, Value>>;  ///< Keeps the order of its keys.

  Value();
  Value(bool flag);
  template <std::integral Integer>
  Value(Integer integer) : Value() {
    set_integer(static_cast<std::int64_t>(integer));
  }
  Value(double number);
  Value(const char* text);
  Value(std::string text);
  Value(const std::vector<double>& numbers);
  Value(List list);
  Value(Object object);
  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();

  bool is_null() const;
  bool is_flag() const;
  bool is_integer() const;  ///< Stored as an integer; 1e5 is a number only.
  bool is_number() const;   ///< True of integers too.
  bool is_text() const;
  bool is_list() const;
  bool is_object() const;

  /// Each throws InputError if the value is of another kind.
  bool flag() const;
  std::int64_t integer() const;
  double number() const;
  const std::string& text() const;
  const List& list() const;
  const Object& object() const;

  /// The member called `key`; null if there is none or this is no object.
  const Value* find(std::string_view key) const;
  /// Replaces or appends a member. A null value becomes an object first.
  void set(std::string_view key, Value member);

  /// One line of JSON-like text, for messages and labels.
  std::string to_string() const;

  bool operator==(const Value& other) const;

private:
  void set_integer(std::int64_t integer);

  std::variant<std::monostate, bool, std::int64_t, double, std::string, List, Object> held_;
};

/// Names a component: either its name alone, or an object with `type` and parameters.
using Spec = Value;

/// `spec("top_k", {{"k", 5}})` is `{"type": "top_k", "k": 5}`.
PERMULEARN_EXPORT Spec spec(std::string type, Value::Object parameters = {});

}  // namespace permulearn
