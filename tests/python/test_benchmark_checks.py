"""A benchmark gives no ratio against a peer that computes something else."""

import numpy as np
import pytest
from loops import require_mostly_same, require_same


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
