#include "stepping/saved_value.hpp"

namespace permulearn::detail {
namespace {

/// What `read` gives when saving, and what was saved when restoring.
template <class Kind, class Read>
Kind kept_part(StateKeeper& state, const std::string& name, Read read) {
  Kind part = state.is_restoring() ? Kind() : static_cast<Kind>(read());
  state.keep(name, part);
  return part;
}

std::string kind_of(const Value& value) {
  return value.is_flag()      ? "flag"
         : value.is_integer() ? "integer"
         : value.is_number()  ? "number"
         : value.is_text()    ? "text"
         : value.is_list()    ? "list"
         : value.is_object()  ? "object"
                              : "null";
}

}  // namespace

void keep_value(StateKeeper& state, const std::string& name, Value& value) {
  const auto kind = kept_part<std::string>(state, name + " kind", [&] { return kind_of(value); });
  if (kind == "flag") {
    value = kept_part<std::uint8_t>(state, name, [&] { return value.flag(); }) != 0;
  } else if (kind == "integer") {
    value = kept_part<std::int64_t>(state, name, [&] { return value.integer(); });
  } else if (kind == "number") {
    value = kept_part<double>(state, name, [&] { return value.number(); });
  } else if (kind == "text") {
    value = kept_part<std::string>(state, name, [&] { return value.text(); });
  } else if (kind == "list") {
    Value::List entries = state.is_restoring() ? Value::List() : value.list();
    entries.resize(kept_part<std::uint64_t>(state, name, [&] { return entries.size(); }));
    for (std::size_t i = 0; i < entries.size(); ++i) {
      keep_value(state, (name + '.').append(std::to_string(i)), entries[i]);
    }
    value = std::move(entries);
  } else if (kind == "object") {
    Value::Object members = state.is_restoring() ? Value::Object() : value.object();
    members.resize(kept_part<std::uint64_t>(state, name, [&] { return members.size(); }));
    for (std::size_t i = 0; i < members.size(); ++i) {
      const std::string own = (name + '.').append(std::to_string(i));
      state.keep(own + " key", members[i].first);
      keep_value(state, own, members[i].second);
    }
    value = std::move(members);
  }
}

}  // namespace permulearn::detail
