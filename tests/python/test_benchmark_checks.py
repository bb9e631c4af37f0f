"""A benchmark gives no ratio against a peer that computes something else."""

import numpy as np
import pytest
from kernels import ROOT
from loops import Bench, require_mostly_same, require_same
from rounds import LEARNERS, require_same_regret


@pytest.mark.parametrize("spoiled", [0.2, np.nan])
def test_a_peer_must_agree_in_most_rounds(spoiled):
    ours = np.full((100, 4), 0.25)
    theirs = ours.copy()
    theirs[:10, 0] = spoiled
    assert require_mostly_same(ours, theirs, "a peer") == 0.9
    with pytest.raises(SystemExit):
        require_same(ours, theirs, 1e-10, "a peer")
    theirs[:30, 0] = spoiled
    with pytest.raises(SystemExit, match="only 70%"):
        require_mostly_same(ours, theirs, "a peer")


@pytest.mark.skipif(not (ROOT / "build/benchmarks/plain_loop").exists(), reason="it is not built")
@pytest.mark.parametrize("name", LEARNERS)
def test_the_plain_loop_has_our_regret_but_not_at_another_rate(name, tmp_path):
    bench = Bench("", tmp_path)
    require_same_regret(bench, name, 10)
    with pytest.raises(SystemExit, match="another"):
        require_same_regret(bench, name, 10, rate_factor=0.5)
