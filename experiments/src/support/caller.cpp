#include "support/caller.hpp"

#include <atomic>

#include "permulearn/experiments/detail/experiment.hpp"

namespace permulearn::detail {
namespace {

std::atomic<Caller> present_caller = Caller::program;

}  // namespace

void set_caller(Caller caller) { present_caller = caller; }

std::string as_called(const std::string& in_program, const std::string& in_python) {
  return present_caller == Caller::program ? in_program : in_python;
}

std::string option(const std::string& name) { return as_called("--" + name, name + '='); }

std::string switch_on(const std::string& name) { return as_called("--" + name, name + "=True"); }

}  // namespace permulearn::detail
