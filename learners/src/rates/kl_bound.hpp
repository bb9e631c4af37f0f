#pragma once

namespace permulearn::detail {

/// The upper confidence bound of KL-UCB (Garivier and Cappé 2011), to 10⁻⁶: the largest q ≤ 1 with
///
///     trials · kl(successes / trials, q) ≤ budget,
///
/// where kl(p, q) = p ln(p/q) + (1 − p) ln((1 − p)/(1 − q)). It is 1 if there was no trial. `last`
/// is an earlier answer for similar counts, which saves steps.
double kl_upper_bound(double successes, double trials, double budget, double last = 1);

}  // namespace permulearn::detail
