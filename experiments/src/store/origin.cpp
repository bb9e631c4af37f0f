#include "store/origin.hpp"

#include "support/json.hpp"
#include "support/log.hpp"

namespace permulearn::detail {
namespace {

/// A fact on which the two differ becomes "A; B".
void add_facts(Value& facts, const Value& others) {
  const auto text_of = [](const Value& fact) {
    return fact.is_text() ? fact.text() : fact.to_string();
  };
  for (const auto& [key, other] : others.object()) {
    const Value* own = facts.find(key);
    if (own == nullptr) {
      facts.set(key, other);
    } else if (("; " + text_of(*own) + ';').find("; " + text_of(other) + ';') ==
               std::string::npos) {
      facts.set(key, text_of(*own) + "; " + text_of(other));
    }
  }
}

}  // namespace

void Origin::mix_with(const Origin& other, const std::string& these, const std::string& others) {
  const auto warn_if_unlike = [&](const Value& own, const Value& theirs, const std::string& what,
                                  const char* effect) {
    if (own != theirs) {
      log_warning(these + " used " + what + own.to_string() + " and " + others + ' ' +
                  theirs.to_string() + ", so " + effect);
    }
  };
  warn_if_unlike(member(machine, "simd"), member(other.machine, "simd"), "the vector instructions ",
                 "last digits and random draws may differ from one machine's; set PERMULEARN_SIMD "
                 "to pin them");
  warn_if_unlike(
      member(versions, "permulearn"), member(other.versions, "permulearn"), "permulearn ",
      "times and random draws may not be comparable; to be sure, run all with one version");
  for (const auto& [name, hash] : other.plugins.object()) {
    if (const Value* own = plugins.find(name)) {
      warn_if_unlike(*own, hash, "the build of " + name + " with the checksum ",
                     "its runs may follow two rules; if its behaviour changed, run all again");
    }
  }
  add_facts(machine, other.machine);
  add_facts(versions, other.versions);
}

}  // namespace permulearn::detail
