"""The user's own code that a function or a library's wrapper leads to, other than by a global."""

import dis
import gc
import importlib.util
import site
import sys
import sysconfig
import types
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

INSTALLED = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())
CONTAINERS = (dict, list, tuple, types.MappingProxyType, types.CellType)
# The longest known way is that of singledispatch: attributes, a view, its dict, the function.
DEEPEST_WRAPPING = 5


def is_own_file(module: str) -> bool:
    """Whether a module lies outside the installed packages. It need not have been imported."""
    places = []
    with suppress(ImportError, ValueError):
        if loaded := sys.modules.get(module):
            places = [vars(loaded).get("__file__"), *vars(loaded).get("__path__", ())]
        elif spec := importlib.util.find_spec(module.partition(".")[0]):
            places = [spec.has_location and spec.origin, *(spec.submodule_search_locations or ())]
    return any(place and not str(place).startswith(INSTALLED) for place in places)


def own_imports(
    code: types.CodeType, scope: dict[str, Any], is_own: Callable[[str], bool]
) -> Iterator[types.ModuleType]:
    """The own modules that the code imports. They are imported now, so that they are read alike
    before and after its first call."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, names, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME" and (level.argval or is_own(step.argval)):
            with suppress(Exception, SystemExit):  # The run reports it, if it gets that far.
                yield __import__(step.argval, scope, None, names.argval, level.argval)


def _home_of(value: object) -> str:
    """The module of a callable's code, which `functools.wraps` does not disguise."""
    if isinstance(value, types.FunctionType):
        return str(value.__globals__.get("__name__"))
    if isinstance(value, types.MethodType):
        owner = value.__self__
        return (owner if isinstance(owner, type) else type(owner)).__module__
    return type(value).__module__ if callable(value) else "builtins"


def wrapped_functions(wrapper: object, is_own: Callable[[str], bool]) -> Iterator[object]:
    """The own callables that a library's callable holds. The rest of what it holds may
    differ between processes, as a cache or a timestamp does."""
    seen, layer = {id(wrapper)}, [wrapper]
    for _ in range(DEEPEST_WRAPPING):
        holders, layer = layer, []
        for held in gc.get_referents(*holders):
            is_namespace = isinstance(held, type) or (type(held) is dict and "__spec__" in held)
            if id(held) in seen or is_namespace:
                continue
            seen.add(id(held))
            if is_own(_home_of(held)):
                yield held
            elif callable(held) or isinstance(held, CONTAINERS):
                layer.append(held)
