#pragma once

#include <cmath>
#include <optional>

#include "support/json.hpp"

namespace permulearn::detail {

/// The keys of one struct, on their way to a Value or from one. A struct takes part through a
/// function `visit(JsonFields&, Struct&)`. A vector is a list, or if it holds pairs an object.
class JsonFields {
public:
  /// On reading, a number, a flag or a text must be there. Anything else may be null or missing.
  template <class Part>
  JsonFields& operator()(const char* key, Part& part) {
    if (source_ == nullptr) {
      written_.set(key, write(part));
    } else if (is_plain<Part>) {
      read(member(*source_, key), part);
    } else {
      if_any(key, part);
    }
    return *this;
  }

  /// The key is left out where the part is null, false or empty.
  template <class Part>
  JsonFields& if_any(const char* key, Part& part) {
    if (source_ == nullptr) {
      if (Value value = write(part); value != write(Part())) {
        written_.set(key, std::move(value));
      }
    } else if (const Value* value = source_->find(key); value != nullptr && !value->is_null()) {
      read(*value, part);
    }
    return *this;
  }

  template <class Part>
  JsonFields& or_null(const char* key, Part& part) {
    return derived(key, {}).if_any(key, part);
  }

  /// Written for other readers, and not read back.
  JsonFields& derived(const char* key, Value value) {
    written_.set(key, std::move(value));
    return *this;
  }

  /// Keeps the keys that have no member of their own. Those that follow replace them.
  JsonFields& others(Value& kept) {
    if (source_ != nullptr) {
      kept = *source_;
    } else if (kept.is_object()) {
      for (const auto& [key, value] : kept.object()) {
        written_.set(key, value);
      }
    }
    return *this;
  }

  template <class Part>
  static Value write(const Part& part) {
    if constexpr (std::is_convertible_v<Part, Value>) {
      return part;
    } else if constexpr (requires { part.has_value(); }) {
      return part ? write(*part) : Value();
    } else if constexpr (requires { part[0].second; }) {
      Value::Object members;
      for (const auto& [key, each] : part) {
        members.emplace_back(key, write(each));
      }
      return members;
    } else if constexpr (requires { part.capacity(); }) {
      Value::List list;
      for (const auto& each : part) {
        list.push_back(write(each));
      }
      return list;
    } else {
      JsonFields fields(nullptr);
      visit(fields, const_cast<Part&>(part));  // Writing changes nothing.
      return std::move(fields.written_);
    }
  }

  template <class Part>
  static void read(const Value& value, Part& part) {
    if constexpr (std::is_same_v<Part, Value>) {
      part = value;
    } else if constexpr (std::is_same_v<Part, bool>) {
      part = value.flag();
    } else if constexpr (std::is_same_v<Part, double>) {
      part = value.is_null() ? std::nan("") : value.number();  // JSON has no infinity.
    } else if constexpr (std::is_integral_v<Part>) {
      part = static_cast<Part>(value.integer());
    } else if constexpr (std::is_same_v<Part, std::string>) {
      part = value.text();
    } else if constexpr (requires { part.has_value(); }) {
      if (!value.is_null()) {
        read(value, part.emplace());
      }
    } else if constexpr (requires { part[0].second; }) {
      for (const auto& [key, each] : value.object()) {
        part.emplace_back().first = key;
        read(each, part.back().second);
      }
    } else if constexpr (requires { part.capacity(); }) {
      for (const Value& each : value.list()) {
        read(each, part.emplace_back());
      }
    } else {
      JsonFields fields(&value);
      visit(fields, part);
    }
  }

private:
  template <class Part>
  static constexpr bool is_plain = std::is_arithmetic_v<Part> || std::is_same_v<Part, std::string>;

  explicit JsonFields(const Value* source) : source_(source) {}

  const Value* source_;  ///< Null while writing.
  Value written_ = Value::Object();
};

}  // namespace permulearn::detail
