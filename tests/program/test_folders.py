"""A result folder harms no other file, and stays usable wherever and however it is written."""

import json
from pathlib import Path

import pytest
from driver import BASE, call, run, write_config


@pytest.mark.parametrize("after_a_run", [False, True])
@pytest.mark.parametrize(
    "name", ["config.json", "report.html", "trace.csv", "summary.json", "regret.csv", "trace.parts"]
)
def test_overwrite_keeps_what_it_did_not_write(name, after_a_run):
    text = "// My only copy.\n" + json.dumps(BASE)
    folder = run().path if after_a_run else Path("mine")
    folder.mkdir(exist_ok=True)
    for _ in range(2):
        (folder / name).write_text(text)
        config = folder / name if name == "config.json" else write_config()
        assert "kept as" in call("run", config, "--out", folder, "--overwrite").stderr
    assert [file.read_text() for file in folder.glob("*.kept-*")] == [text, text]


def test_overwrite_replaces_its_own_files_in_silence():
    folder = run(trace=True, sweep={"seed": [1, 2]}).path
    assert call("run", folder / "config.json", "--out", folder, "--overwrite", "-q").stderr == ""
    assert not list(folder.glob("*.kept-*"))
