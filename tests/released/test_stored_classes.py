"""Players and result folders that a release made from Python classes."""

import json
import pickle
import shutil
import sys
import types
import zipfile
from pathlib import Path

import permulearn
import pytest
from driver import ROOT

STORED = ROOT / "tests/released/classes"
SOURCE = (STORED / "study.py").read_text()


@pytest.fixture
def import_study(monkeypatch):
    def imported(source=SOURCE):
        monkeypatch.setitem(sys.modules, "study", study := types.ModuleType("study"))
        exec(source, vars(study))
        return study

    return imported


@pytest.mark.parametrize("name", ["Noisy", "Scores", "Wrapper"])
def test_a_saved_player_goes_on_and_can_be_saved_again(name, import_study):
    import_study()
    with zipfile.ZipFile(STORED / "players.zip") as stored:
        player, rounds = pickle.loads(stored.read(name)), json.loads(stored.read("next.json"))[name]
    assert len(rounds) == 20
    for losses, wanted in rounds:
        player.observe(losses)
        vertex = player.play()
        assert list(vertex if player.mean is None else player.mean) == pytest.approx(wanted)
        player = pickle.loads(pickle.dumps(player))


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="its checksums are of 3.11's bytecode")
@pytest.mark.parametrize("is_edited", [False, True])
def test_stored_runs_are_kept_unless_their_code_was_edited(is_edited, import_study):
    study = import_study(SOURCE.replace("-self.totals", "+self.totals") if is_edited else SOURCE)
    pickle.dumps(permulearn.Player(study.Noisy, "simplex", items=3))  # Pickle marks the class.
    shutil.copytree(STORED / "folder", "out")
    permulearn.run(study.CONFIG, "out", resume=True)
    for name in ("runs.bin", "regret.csv"):
        assert (
            Path("out", name).read_bytes() != (STORED / "folder" / name).read_bytes()
        ) == is_edited
