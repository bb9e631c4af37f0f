#pragma once

namespace permulearn::detail {

/// A running sum that carries its rounding error along (Knuth's two-sum).
struct CompensatedSum {
  double rounded = 0;
  double error = 0;

  CompensatedSum& operator+=(double term) {
    const double sum = rounded + term;
    const double term_part = sum - rounded;
    error += (rounded - (sum - term_part)) + (term - term_part);
    rounded = sum;
    return *this;
  }
  double value() const { return rounded + error; }
};

}  // namespace permulearn::detail
