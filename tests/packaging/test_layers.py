"""The lint's check of includes notices each way of breaking the layers."""

import sys
from pathlib import Path

import pytest
from driver import ROOT, execute


@pytest.mark.parametrize(
    ("file", "included", "fault"),
    [
        ("projections/src/blocks/a.cpp", "numeric/b.hpp", None),
        ("projections/src/numeric/a.cpp", "blocks/b.hpp", "not below"),
        ("learners/src/bandit/a.cpp", "semi_bandit/b.hpp", "not below"),
        ("projections/src/numeric/a.cpp", "../blocks/b.hpp", "leaves its folder"),
        ("projections/src/loose.cpp", "numeric/b.hpp", "no layer"),
        ("io/src/a.cpp", "permulearn/environments/environments.hpp", "io may not use environments"),
        ("core/include/a.hpp", "b.hpp", "outside src/"),
    ],
)
def test_an_include(file, included, fault):
    header = Path(file.split("/")[0], "src", included)
    for path in (Path(file), header):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    Path(file).write_text(f'#include "{included}"\n')
    done = execute(sys.executable, ROOT / "scripts/check_layers.py", ".", status=int(bool(fault)))
    assert (fault or "") in done.stderr
