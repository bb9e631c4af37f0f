#include "permulearn/projections/isotonic.hpp"

#include <algorithm>
#include <cmath>

#include "blocks/suffix_search.hpp"
#include "permulearn/core/detail/checks.hpp"
#include "permulearn/core/detail/text.hpp"
#include "permulearn/core/error.hpp"

namespace permulearn {

void fit_isotonic(ConstVector y, ConstVector weights, Vector x) {
  detail::require_size("the fit", x.size(), y.size());
  detail::require_size("the weights", weights.empty() ? y.size() : weights.size(), y.size());
  struct Pool {
    std::size_t begin;
    double mean;
    double weight;
  };
  std::vector<Pool> pools;
  for (std::size_t i = 0; i < y.size(); ++i) {
    Pool last{i, y[i], weights.empty() ? 1 : weights[i]};
    // Up to 10¹⁸ such weights have a finite sum.
    if (!std::isfinite(last.mean) || !(last.weight > 0 && last.weight <= 1e290)) {
      throw InputError("entry " + std::to_string(i + 1) + " is " +
                       detail::format_number(last.mean) + ", with the weight " +
                       detail::format_number(last.weight) +
                       "; give finite values, and weights above 0 and up to 1e290");
    }
    for (; !pools.empty() && pools.back().mean > last.mean; pools.pop_back()) {
      const Pool& before = pools.back();
      const double weight = before.weight + last.weight;
      last = {before.begin, std::lerp(before.mean, last.mean, last.weight / weight), weight};
    }
    pools.push_back(last);
  }
  for (std::size_t end = y.size(); !pools.empty(); pools.pop_back()) {
    std::fill(x.data() + pools.back().begin, x.data() + end, pools.back().mean);
    end = pools.back().begin;
  }
}

std::vector<double> minimize_isotonic(const Derivative& derivative, std::size_t count, double lower,
                                      double upper, double tolerance) {
  if (!std::isfinite(lower) || !std::isfinite(upper) || lower > upper) {
    throw InputError("[" + detail::format_number(lower) + ", " + detail::format_number(upper) +
                     "] is no interval; give finite ends, the lower first");
  }
  if (!(tolerance > 0)) {
    throw InputError("tolerance",
                     detail::format_number(tolerance) + " is not allowed; give a number above 0");
  }
  struct Run {
    std::size_t begin;
    std::size_t end;
    double low;
    double high;
  };
  std::vector<double> y(count);
  std::vector<Run> open{{0, count, lower, upper}};
  while (!open.empty()) {
    const Run run = open.back();
    open.pop_back();
    const double middle = run.low / 2 + run.high / 2;
    if (run.begin == run.end || run.high - run.low <= tolerance || middle <= run.low ||
        middle >= run.high) {
      std::fill(y.data() + run.begin, y.data() + run.end, middle);
      continue;
    }
    detail::SuffixSearch search{run.end};
    for (std::size_t i = run.end; i-- > run.begin;) {
      search.add(i, derivative(i, middle));
      if (std::isnan(search.sum)) {
        throw ConvergenceError("the derivatives from " + std::to_string(i) + " on sum to NaN at " +
                               detail::format_number(middle) +
                               "; they must be defined on the whole interval");
      }
    }
    open.push_back({run.begin, search.start, run.low, middle});
    open.push_back({search.start, run.end, middle, run.high});
  }
  return y;
}

}  // namespace permulearn
