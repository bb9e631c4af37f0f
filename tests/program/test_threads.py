"""Threads and tasks: as many as help, and a word where they cannot."""

import os
import resource
from pathlib import Path

import pytest
from driver import call, run, write_config


@pytest.mark.parametrize("megabytes", [None, 400, 1000])
@pytest.mark.unsanitized
def test_thousands_of_threads_give_the_same_results(megabytes):
    def limit():
        if megabytes:
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    config = write_config(rounds=20, repetitions=4096)
    done = call("run", config, "--out", "many", "--threads", 4096, preexec_fn=limit)
    assert "allow only" in done.stderr or not megabytes
    assert Path("many/regret.csv").read_bytes() == run(config=config).regret


def test_unconnected_slurm_tasks_are_told_so(monkeypatch):
    monkeypatch.setenv("SLURM_NTASKS", "4")
    assert run("--quiet").done.stderr == ""
    monkeypatch.setenv("SLURM_STEP_NUM_TASKS", "4")
    assert "one of 4 tasks" in run("--quiet").done.stderr
    assert run("--quiet", "--shard", "1/4").done.stderr == ""


@pytest.mark.skipif(os.cpu_count() == 1, reason="there is only one core")
def test_threads_bound_to_one_core_are_told_so():
    def bind():
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])

    assert "bound to 1 core" in call("run", write_config(), "--threads", 2, preexec_fn=bind).stderr
    assert "on 1 thread" in call("run", write_config(), preexec_fn=bind).stderr
