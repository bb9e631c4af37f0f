#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "permulearn/core/error.hpp"
#include "permulearn/core/export.hpp"
#include "permulearn/core/parameter.hpp"

namespace permulearn {

namespace detail {
/// Says that all of the catalog so far is built in.
PERMULEARN_EXPORT void close_built_ins(Catalog& catalog);
}  // namespace detail

/// The names and parameters of one kind of component. Reading is safe from any thread; add
/// components only while no other thread uses the catalog.
///
/// A name can be taken once. The exception is a built-in that came after the first release: it
/// gives way to a plug-in's component of that name, so that no new release breaks a plug-in.
class PERMULEARN_EXPORT Catalog {
public:
  struct Entry {
    std::string name;
    std::string summary;
    std::vector<Parameter> parameters;
  };
  /// Another name for `target`, whose parameters serve as the defaults.
  struct Alias {
    std::string name;
    std::string summary;
    Spec target;
  };

  /// `kind` is a word for messages, such as "learner". Every entry also takes `common`.
  explicit Catalog(std::string kind, std::vector<Parameter> common = {});

  const std::string& kind() const { return kind_; }
  const std::deque<Entry>& entries() const { return entries_; }
  const std::deque<Alias>& aliases() const { return aliases_; }
  /// The entry that a name or an alias stands for. Throws InputError with the valid names.
  const Entry& entry(std::string_view name) const;

  /// Checks a Spec and fills in its defaults; an alias becomes its target. Throws InputError.
  Parameters resolve(const Spec& given) const;

  /// Throws InputError if the name is taken.
  void add_alias(std::string name, std::string summary, Spec target);

protected:
  void add_entry(Entry entry);
  /// Returns where the entry stood.
  std::ptrdiff_t remove_entry(std::string_view name);
  std::size_t position(std::string_view name) const;

private:
  friend void detail::close_built_ins(Catalog& catalog);

  const Alias* find_alias(std::string_view name) const;
  std::vector<std::string> names() const;
  void require_available(const std::string& name) const;
  void displace(const std::string& name);

  std::string kind_;
  std::vector<Parameter> common_;
  std::deque<Entry> entries_;
  std::deque<Alias> aliases_;
  std::vector<std::string> displaceable_;
};

/// A catalog that also makes its components: `Product make(const Parameters&, Arguments...)`.
template <class Product, class... Arguments>
class Registry : public Catalog {
public:
  using Factory = std::function<Product(const Parameters&, Arguments...)>;
  struct Component {
    std::string name;  ///< Lower-case letters, digits and underscores.
    std::string summary;
    std::vector<Parameter> parameters;
    Factory make;
  };

  using Catalog::Catalog;

  /// Throws InputError if the name is taken.
  void add(Component component) {
    add_entry({component.name, std::move(component.summary), std::move(component.parameters)});
    factories_[component.name] = std::move(component.make);
  }

  /// Takes a component out again, with its aliases. Throws InputError if there is none.
  void remove(std::string_view name) {
    factories_.erase(entries()[position(name)].name);
    remove_entry(name);
  }

  Product make(const Parameters& parameters, Arguments... arguments) const {
    return factories_.at(entries()[position(parameters.type())].name)(parameters, arguments...);
  }
  Product make(const Spec& given, Arguments... arguments) const {
    return make(resolve(given), arguments...);
  }

private:
  std::map<std::string, Factory> factories_;
};

}  // namespace permulearn
