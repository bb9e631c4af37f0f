"""A checksum of a class's code and of the values that it uses, so that a resume can tell when it
was edited. It follows the user's own functions, classes and objects, and knows a library's by name.

Code often keeps notes in a list or a counter, and what a run writes there is no edit. So each
variable that a run has changed is remembered, and counts as it was before while it stays so."""

import dataclasses
import dis
import gc
import hashlib
import itertools
import marshal
import sys
import types
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

import numpy as np

from ._older_fingerprint import PYTHONS_OWN
from ._own_code import is_own_file, own_imports, wrapped_functions

SCALARS = {type(None), bool, int, float, complex, str, bytes}
# Libraries whose objects are values, and pickle alike in every process. A logger, a figure or a
# random generator does not, and would make every resume start again.
VALUE_LIBRARIES = {
    *("argparse", "array", "builtins", "collections", "datetime", "decimal", "fractions"),
    *("configparser", "functools", "itertools", "numpy", "operator", "pathlib", "permulearn"),
    *("re", "scipy", "statistics", "string", "types"),
}
# The parts of those that hold a seed or measured times.
NO_VALUES = ("numpy.random", "permulearn._results")
PLAIN_CONTAINERS = {list, tuple, dict, types.MappingProxyType}

# The id of a scope, class, function or cell, and a name in it.
Variable = tuple[int, str]
# A variable's digest, and its length if it is a list.
Reading = tuple[bytes, int]
ABSENT = b""
# For each variable that a run changed: the id and the digest or length of what it left, and the
# digest from before.
_notes: dict[Variable, tuple[tuple[int, bytes | int], bytes]] = {}
# A list that a run makes longer than this is a log. It is known by its length, since reading it
# could take longer than the run.
LONGEST_READ_NOTE = 1000


def _digest(parts: Iterable[object]) -> bytes:
    # Later versions of marshal also write which equal values are one object.
    return hashlib.sha256(marshal.dumps(tuple(parts), 2)).digest()  # type: ignore[arg-type]


def _all_code(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _all_code(constant)


class _Walk:
    """Given the variables of a walk `before` a run, it takes what differs from them for notes."""

    def __init__(self, kind: type, before: dict[Variable, Reading] | None = None) -> None:
        bases = [base for base in kind.__mro__ if base.__module__ not in ("abc", "builtins")]
        self._is_own_module = {base.__module__: True for base in bases}
        self._before = before
        self._seen: dict[int, tuple[object, bytes]] = {}  # Held, so that no id is used again.
        self.variables: dict[Variable, Reading] = {}
        self.checksum = self._of(kind).hex()[:16]

    def _is_own(self, module: object) -> bool:
        if not isinstance(module, str) or module.split(".")[0] == "permulearn":
            return False
        if module not in self._is_own_module:
            self._is_own_module[module] = is_own_file(module)
        return self._is_own_module[module]

    def _named(self, owner: object, members: Iterable[tuple[str, object]]) -> Iterator[object]:
        for name, value in members:
            variable, length = (id(owner), name), len(value) if isinstance(value, list) else 0
            found = self._without_notes(variable, value, length)
            self.variables[variable] = found, length
            if found != ABSENT:
                yield name, found

    def _without_notes(self, variable: Variable, value: object, length: int) -> bytes:
        left, original = _notes.get(variable, (None, ABSENT))
        if left == (id(value), length):
            return original
        if self._before is None:
            return original if left == (id(value), self._of(value)) else self._of(value)
        original, old_length = self._before.get(variable, (ABSENT, 0))
        mark = length if length > max(old_length, LONGEST_READ_NOTE) else self._of(value)
        if mark != original:
            _notes[variable] = (id(value), mark), original
        return original

    def _of(self, value: object) -> bytes:
        if type(value) in SCALARS:
            return _digest([value])
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"itself"
            parts: list[object] = []
            # Of what cannot be read to its end, such as an open file, the first parts must do.
            with suppress(Exception):
                for part in self._parts(value):
                    parts.append(part)
            self._seen[id(value)] = value, _digest(parts)
        return self._seen[id(value)][1]

    def _each(self, values: Iterable[object]) -> Iterator[object]:
        return (value if type(value) in SCALARS else [self._of(value)] for value in values)

    def _parts(self, value: Any) -> Iterator[object]:
        kind = type(value)
        yield kind.__name__
        if self._is_own(kind.__module__):
            yield self._of(kind)
        if isinstance(value, type):
            yield from self._class_parts(value)
        elif isinstance(value, types.FunctionType) and self._is_own(value.__globals__["__name__"]):
            yield from self._function_parts(value)
        elif isinstance(value, types.MethodType):
            yield from self._each([value.__func__, value.__self__])
        elif isinstance(value, property):
            yield from self._each([value.fget, value.fset])
        elif isinstance(value, cached_property):
            yield self._of(value.func)
        elif isinstance(value, staticmethod | classmethod):
            yield self._of(value.__func__)
        elif isinstance(value, types.ModuleType):
            yield value.__name__
        elif callable(value) and hasattr(value, "__name__") and not self._is_own(kind.__module__):
            # A library's function, the method of an object, or a wrapper round the user's function.
            yield str(value.__name__)
            yield from self._each(
                getattr(value, name, None) for name in ("__wrapped__", "__self__")
            )
            yield from self._each(wrapped_functions(value, self._is_own))
        else:
            yield from self._data_parts(value)

    def _class_parts(self, kind: type) -> Iterator[object]:
        yield kind.__name__
        if self._is_own(kind.__module__):
            yield from self._each(kind.__bases__)
            names = sorted(vars(kind).keys() - {*PYTHONS_OWN, "__annotations__"})
            yield from self._named(kind, [(name, vars(kind)[name]) for name in names])

    def _function_parts(self, function: types.FunctionType) -> Iterator[object]:
        scope = function.__globals__
        used: dict[str, object] = {}
        attributes: set[str] = set()
        imported: list[object] = []
        for code in _all_code(function.__code__):
            yield code.co_code, code.co_names
            yield from self._each(code.co_consts)
            attributes.update(code.co_names)
            imported += own_imports(code, scope, self._is_own)
            for step in dis.get_instructions(code):
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in scope:
                    used[step.argval] = scope[step.argval]
        yield from self._named(scope, used.items())
        yield from self._module_parts([*used.values(), *imported], attributes)
        yield from self._named(vars(function), sorted(vars(function).items()))
        defaults = (function.__defaults__, function.__kwdefaults__)
        yield from self._named(function, zip(("defaults", "keywords"), defaults, strict=True))
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # It has no value yet.
                yield from self._named(cell, [("cell", cell.cell_contents)])

    def _module_parts(self, values: list[object], attributes: set[str]) -> Iterator[object]:
        """The members of those names, in the own modules among the values and in theirs."""
        seen: set[str] = set()
        while values:
            module = values.pop()
            if not isinstance(module, types.ModuleType) or module.__name__ in seen:
                continue
            seen.add(module.__name__)
            if self._is_own(module.__name__):
                members = vars(module)
                named = [(name, members[name]) for name in sorted(attributes & members.keys())]
                yield from self._named(members, named)
                values += [member for _, member in named]

    def _data_parts(self, value: Any) -> Iterator[object]:
        module = type(value).__module__
        if isinstance(value, list | tuple):
            yield from self._each(value)
        elif isinstance(value, dict | types.MappingProxyType):
            yield from self._each([*value.keys(), *value.values()])
        if type(value) in PLAIN_CONTAINERS:  # A subclass may hold more, such as a factory.
            return
        if isinstance(value, set | frozenset):
            yield from sorted(map(self._of, value))
        elif hasattr(type(value), "__array__") and not self._is_own(module):
            yield from self._array_parts(value)
        elif module == "itertools" and sys.version_info >= (3, 14):  # They no longer pickle.
            is_count = isinstance(value, itertools.count)
            yield from self._each([repr(value)] if is_count else gc.get_referents(value))
        elif not module.startswith(NO_VALUES) and (
            self._is_own(module)
            or module.split(".")[0] in VALUE_LIBRARIES
            or dataclasses.is_dataclass(value)
        ):
            # What pickle would save: how to make it, its state, and iterators of its entries.
            with warnings.catch_warnings():  # Python 3.12 deprecates this for itertools.
                warnings.simplefilter("ignore", DeprecationWarning)
                reduced = value.__reduce_ex__(4)
            for part in reduced:
                yield self._of(list(part) if isinstance(part, Iterator) else part)
        elif callable(value):
            yield from self._each(wrapped_functions(value, self._is_own))

    def _array_parts(self, value: Any) -> Iterator[object]:
        """Also of a frame, with its labels, and of a tensor."""
        is_tensor = hasattr(type(value), "detach")
        array = np.asarray(value.tolist() if is_tensor else value)
        yield array.shape, array.dtype.str
        if array.dtype.hasobject:
            yield from self._each(array.ravel().tolist())
        else:
            yield hashlib.sha256(array.tobytes()).digest()
        if isinstance(value, np.ma.MaskedArray):
            yield self._of(np.ma.getmaskarray(value))
        yield from self._each(getattr(value, name, None) for name in ("columns", "index"))


@contextmanager
def fingerprints(classes: Iterable[type]) -> Iterator[dict[type, str]]:
    """Each class's checksum. What changes before the block ends is taken for the classes' notes."""
    walks = {kind: _Walk(kind) for kind in classes}
    try:
        yield {kind: walk.checksum for kind, walk in walks.items()}
    finally:
        for kind, walk in walks.items():
            _Walk(kind, walk.variables)
