"""The checksum of a class that older result folders hold. It misses many edits, but must stay as it
is, or their runs would all look edited."""

import hashlib
import types
from collections.abc import Iterator

import numpy as np

# Python writes these into a class; the last when an instance is first pickled.
PYTHONS_OWN = ("__doc__", "__module__", "__qualname__", "__firstlineno__", "__slotnames__")


def _code_parts(code: types.CodeType, scope: dict[str, object], seen: set[int]) -> Iterator[object]:
    yield code.co_code, code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _code_parts(constant, scope, seen)
        else:
            yield from _parts(constant, scope.get("__name__"), seen)
    for name in code.co_names:
        yield from _parts(scope.get(name), scope.get("__name__"), seen)


def _parts(value: object, module: object, seen: set[int]) -> Iterator[object]:
    """What defines a value: constants, and the functions and classes of its own module. Lists and
    dicts are passed over, since code often keeps its notes in them."""
    if isinstance(value, bool | int | float | str | bytes):
        yield value
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield value.tobytes()
    elif isinstance(value, tuple | frozenset):
        for entry in value if isinstance(value, tuple) else sorted(value, key=repr):
            yield from _parts(entry, module, seen)
    elif isinstance(value, staticmethod | classmethod | property):
        yield from _parts(
            value.fget if isinstance(value, property) else value.__func__, module, seen
        )
    elif getattr(value, "__module__", None) == module and id(value) not in seen:
        seen.add(id(value))
        if isinstance(value, types.FunctionType):
            yield from _code_parts(value.__code__, value.__globals__, seen)
            yield from _parts((value.__defaults__, tuple(_cells(value))), module, seen)
        elif isinstance(value, type):
            for name, member in sorted(vars(value).items()):
                if name not in PYTHONS_OWN:
                    yield name
                    yield from _parts(member, getattr(member, "__module__", module), seen)


def _cells(function: types.FunctionType) -> Iterator[object]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:  # It has no value yet.
            continue


def older_fingerprint(kind: type) -> str:
    digest = hashlib.sha256()
    seen: set[int] = set()
    for base in kind.__mro__:
        if base.__module__.split(".")[0] not in ("permulearn", "abc", "builtins"):
            for part in _parts(base, base.__module__, seen):
                digest.update(repr(part).encode())
    return digest.hexdigest()[:16]
