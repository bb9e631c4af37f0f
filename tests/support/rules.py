"""Plain statements of rules that several learners share."""

from scipy.optimize import brentq
from scipy.special import rel_entr


def kl_bound(clicks, trials, budget):
    if clicks == trials:
        return 1.0
    p = clicks / trials

    def excess(q):
        return trials * (rel_entr(p, q) + rel_entr(1 - p, 1 - q)) - budget

    return 1.0 if excess(1 - 1e-12) < 0 else brentq(excess, p, 1 - 1e-12)
