"""A result folder harms no other file, and stays usable wherever and however it is written."""

import json
import os
import shutil
from pathlib import Path

import pytest
from driver import (
    BASE,
    PROGRAM,
    Folder,
    assert_mentions,
    call,
    execute,
    plugin,
    refusal,
    run,
    write_config,
)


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


@pytest.mark.parametrize("closing", ["2>&-", ">&- 2>&-", "<&- >&- 2>&-"])
def test_closed_streams_spoil_no_file(closing):
    command = [PROGRAM, "run", write_config(), "--out", "out"]
    execute("sh", "-c", f'exec "$@" {closing}', "sh", *command, status=int(closing != "2>&-"))
    assert not any(b"runs to do" in file.read_bytes() for file in Path("out").iterdir())
    assert " 0 of 3 " in execute(*command, "--resume").stderr


NO_LOCKS = """
#include <errno.h>
int flock(int file, int operation) { errno = ENOSYS; return -1; }
#ifdef AT_ALL
int fcntl(int file, int command, ...) { errno = ENOLCK; return command == 37 ? -1 : 0; }
#endif
"""


@pytest.mark.parametrize("lacks", ["FLOCK", "AT_ALL"])
@pytest.mark.unsanitized
def test_a_file_system_needs_no_locks(lacks):
    Path("shim.c").write_text(NO_LOCKS)
    execute("cc", "-shared", "-fPIC", f"-D{lacks}", "shim.c", "-o", "shim.so")
    start = ["run", write_config(), "--out", "out"]
    for command in (start, [*start, "--resume"], ["report", "out"]):
        done = call(*command, env=os.environ | {"LD_PRELOAD": str(Path("shim.so").resolve())})
        assert ("has no locks" in done.stderr) == (lacks == "AT_ALL")


@pytest.mark.parametrize("loss", ["a byte of runs.bin", "trace.csv"])
def test_a_traced_folder_resumes_after_damage(loss):
    folder = run(trace=True, rounds=30)
    trace, regret = folder.rows("trace.csv"), folder.regret
    if loss == "trace.csv":
        (folder.path / loss).unlink()
    else:
        journal = bytearray((folder.path / "runs.bin").read_bytes())
        journal[len(journal) // 2] ^= 0xFF
        (folder.path / "runs.bin").write_bytes(journal)
    call("run", "test.json", "--out", folder.path, "--resume")
    assert (folder.rows("trace.csv"), folder.regret) == (trace, regret)


def write_replay(folder):
    folder.mkdir(exist_ok=True)
    (folder / "a.csv").write_text("x,y\n0,1\n1,0\n")
    return write_config(
        folder / "mine.json", environment={"type": "csv", "path": "a.csv"}, rounds=2
    )


def test_data_under_a_path_that_is_no_utf_8_is_resumed_merged_and_run_again():
    config = write_replay(Path(os.fsdecode(b"caf\xe9\xff")))
    folder = run(config=config)
    assert " 0 of 3 " in call("run", config, "--out", folder.path, "--resume").stderr
    assert run(config=folder.path / "config.json").regret == folder.regret
    call("merge", run("--shard", "0/1", config=config).path, "--out", "merged")
    assert Folder("merged").regret == folder.regret


def test_a_folder_that_holds_its_data_may_move():
    call("run", write_replay(Path("here")), "--out", "here")
    shutil.move("here", "there")
    for config in ("there/mine.json", "there/config.json"):
        assert " 0 of 3 " in call("run", config, "--out", "there", "--resume").stderr
    Path("there/a.csv").write_text("x,y\n0,1\n1,1\n")
    assert "changed" in refusal("run", "there/config.json", "--out", "there", "--resume")


def test_a_merge_records_where_its_shards_ran_and_notices_what_differs(monkeypatch):
    monkeypatch.setenv("PERMULEARN_SIMD", "scalar")
    shards = [run("--shard", f"{index}/2").path for index in range(2)]
    monkeypatch.delenv("PERMULEARN_SIMD")
    assert call("merge", *shards, "--out", "alike", "--quiet").stderr == ""
    assert Folder("alike").json("summary.json")["machine"]["simd"] == "scalar"
    assert "--resume" not in refusal("merge", *shards, "--out", "alike")

    state = Folder(shards[1]).json("state.json")
    own, state["versions"]["permulearn"] = state["versions"]["permulearn"], "0.0.1"
    (shards[1] / "state.json").write_text(json.dumps(state))
    assert_mentions(call("merge", *shards, "--out", "mixed").stderr, "warning", "0.0.1")
    assert Folder("mixed").json("summary.json")["versions"]["permulearn"] == f"{own}; 0.0.1"


def test_a_resume_notices_a_plugin_that_was_built_again():
    library = Path(shutil.copy(plugin("components")[1], "libmine.so"))
    command = ["run", write_config(), "--out", "out", "--resume", "--quiet", "--plugin", library]
    assert call(*command).stderr == call(*command).stderr == ""
    library.write_bytes(library.read_bytes() + b"changed")
    assert_mentions(call(*command).stderr, "warning", "libmine.so")
