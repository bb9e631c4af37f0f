"""Replays a file's contents through the built program."""

from pathlib import Path

from driver import refusal, run, write_config

PROJECT = ["project", "data", "--polytope", "permutahedron", "--divergence", "euclidean"]


def save(content):
    Path("data").write_bytes(content if isinstance(content, bytes) else content.encode())


def replay(kind, content, **parameters):
    save(content)
    environment = {"type": kind, "path": "data", "order": "file"} | parameters
    return run(environment=environment, rounds=None, repetitions=1, trace=True)


def losses_of(folder):
    rows = folder.rows("trace.csv")
    return [[float(row[key]) for key in row if key.startswith("loss_")] for row in rows]


def refused(kind, content, rounds=None, **parameters):
    save(content)
    environment = {"type": kind, "path": "data"} | parameters
    return refusal("validate", write_config(environment=environment, rounds=rounds))


def warnings_of(folder):
    return "".join(line for line in folder.done.stderr.splitlines() if line.startswith("warning"))
