"""Compiles the sources of a finished build again, with the same flags and another compiler."""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# What links the kernels, in an order in which each finds those before it.
LINKED_WITH_KERNELS = (
    "permulearn_core",
    "permulearn_projections",
    "permulearn_learners",
    "learners_tests",
)


@dataclass
class Unit:
    source: str
    flags: list[str]
    object_file: str  # From the build's folder.

    @property
    def is_kernel(self) -> bool:
        return self.source.endswith(".simd.cpp")


def units_of(build: Path) -> list[Unit]:
    units = []
    for entry in json.loads((build / "compile_commands.json").read_text()):
        _, *flags, _, object_file, _, source = shlex.split(entry["command"])
        # Left out: what other packages bring, and the examples, which no build needs.
        if "nanobind-" not in object_file and "examples.dir" not in object_file:
            units.append(Unit(source, flags, object_file))
    return units


def call(command: list[str], build: Path) -> None:
    if subprocess.run(command, cwd=build).returncode != 0:
        sys.exit(f"This failed: {shlex.join(command)}")


def for_each(units: list[Unit], action: Callable[[Unit], None]) -> None:
    if not units:
        sys.exit("The build has no such source.")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(action, units))


def compile_only(build: Path, units: list[Unit], compiler: list[str], after: list[str]) -> None:
    def compile_unit(unit: Unit) -> None:
        # These are for one system's linker or standard library.
        own = ("-stdlib=", "-fno-plt", "-fno-semantic-interposition", "-mtls-dialect")
        flags = [flag for flag in unit.flags if not flag.startswith(own)]
        with tempfile.TemporaryDirectory() as folder:
            call([*compiler, *flags, *after, "-c", unit.source, "-o", f"{folder}/unit.o"], build)

    for_each(units, compile_unit)
    print(f"{len(units)} sources compile with {shlex.join(compiler)}")


def compile_avx512_for_avx2(build: Path, unit: Unit, object_file: Path) -> None:
    """Clang compiles it for AVX-512 as far as its portable form, and that for AVX2."""
    portable = object_file.with_suffix(".ll")
    flags = ["-O1", "-w", "-march=skylake-avx512", "-DHWY_COMPILE_ONLY_STATIC", "-S", "-emit-llvm"]
    flags += ["-include", str(ROOT / "tests/ports/avx512_in_software.hpp")]
    call(["clang++", "-std=c++20", *unit.flags, *flags, unit.source, "-o", str(portable)], build)
    code = portable.read_text()
    if "N_AVX3" not in code:
        sys.exit(f"{unit.source} was not compiled for AVX-512.")
    if lacking := sorted(set(re.findall(r"llvm\.x86\.avx512[\w.]*", code))):
        sys.exit(f"{unit.source} uses {lacking}; add that to tests/ports/avx512_in_software.hpp.")
    portable.write_text(re.sub(r'"target-(cpu|features)"="[^"]*"', "", code))
    flags = [
        "-O1",
        "-fPIC",
        "-march=haswell",
        "-ffp-contract=off",
        "-Xclang",
        "-disable-llvm-passes",
    ]
    call(["clang++", *flags, "-c", str(portable), "-o", str(object_file)], build)


def link_avx512_for_avx2(build: Path, out: Path) -> None:
    """Writes the libraries, and the one test program that holds kernels of its own, to `out`."""
    out.mkdir(parents=True, exist_ok=True)
    kernels = [unit for unit in units_of(build) if unit.is_kernel]
    objects = {unit.object_file: out / Path(unit.object_file).name for unit in kernels}
    for_each(kernels, lambda unit: compile_avx512_for_avx2(build, unit, objects[unit.object_file]))
    for target in LINKED_WITH_KERNELS:
        steps = subprocess.check_output(["ninja", "-t", "commands", target], cwd=build, text=True)
        link = [step for step in steps.splitlines() if " -o " in step][-1]
        words = shlex.split(link.removeprefix(": && ").split(" && ")[0])
        words = [str(objects.get(word, word)) for word in words if "--dependency-file" not in word]
        place = words.index("-o") + 1
        words[place] = str(out / Path(words[place]).name)
        call(words, build)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--kernels", action="store_true", help="only the SIMD kernels")
    parser.add_argument("--compiler", help="a command, with any flags that must come first")
    parser.add_argument("--flags", default="", help="flags that come last")
    parser.add_argument("--avx512-for-avx2", type=Path, metavar="OUT", help="link into OUT instead")
    given = parser.parse_args()
    build = given.build.resolve()
    if given.avx512_for_avx2:
        link_avx512_for_avx2(build, given.avx512_for_avx2.resolve())
    else:
        units = [unit for unit in units_of(build) if unit.is_kernel or not given.kernels]
        compile_only(build, units, shlex.split(given.compiler), shlex.split(given.flags))


if __name__ == "__main__":
    main()
