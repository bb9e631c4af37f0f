"""Players of format 1 are restored, and go on as they would have."""

import json
import pickle
import zipfile

import numpy as np
import pytest
from driver import ROOT

STORED = ROOT / "tests/released/players.zip"


def test_each_goes_on_from_the_middle_of_its_round():
    with zipfile.ZipFile(STORED) as stored:
        cases = json.loads(stored.read("next.json"))
        assert len(cases) == 25
        for name, (feedback, wanted) in cases.items():
            player = pickle.loads(stored.read(name))
            player.observe(np.array(feedback))
            vertex = player.play()
            assert list(vertex if player.mean is None else player.mean) == pytest.approx(wanted), (
                name
            )
