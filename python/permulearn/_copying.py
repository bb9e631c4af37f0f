"""A deep copy that also copies closures. `copy.deepcopy` keeps every function as it is, so a lambda
over `self` would go on reading the original."""

import gc
import importlib.util
import logging
import types
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

Memo = dict[int, Any]


def _load_deepcopy() -> Callable[[Any, Memo], Any]:
    """From Python 3.14 on, deepcopy keeps a function without a look at its memo. So this one comes
    from a private instance of its module, which is told to look."""
    spec: Any = importlib.util.find_spec("copy")
    module: Any = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    functions = {types.FunctionType, types.BuiltinFunctionType}
    if hasattr(module, "_atomic_types"):
        module._atomic_types = module._atomic_types - functions
        module._deepcopy_dispatch.update(dict.fromkeys(functions, lambda function, _: function))
    deepcopy: Callable[[Any, Memo], Any] = module.deepcopy
    return deepcopy


_deepcopy = _load_deepcopy()


def _warn_of_sharing(function: object) -> None:
    logging.getLogger("permulearn").warning(
        f"the copy of a player shares {function!r} with the original, and so what that refers to; "
        "make it a method of the learner, or make it anew in the learner's __setstate__"
    )


def _kept_callables(root: object, copied: set[int]) -> Iterator[Any]:
    """Those that the copied objects hold, and that were not copied themselves."""
    seen, values = set(), [root]
    while values:
        value = values.pop()
        if id(value) in seen or isinstance(value, type):
            continue
        seen.add(id(value))
        if id(value) not in copied and callable(value):
            yield value
        elif not isinstance(value, types.FunctionType) and (
            id(value) in copied or type(value) in (dict, tuple, frozenset)
        ):
            values += gc.get_referents(value)


def _is_closure(value: object) -> bool:
    return (
        isinstance(value, types.FunctionType)
        and "<locals>" in value.__qualname__
        and bool(value.__closure__ or value.__defaults__ or value.__kwdefaults__)
    )


def _start_closure(function: types.FunctionType, memo: Memo) -> None:
    """Its twin has cells of its own, which hold the original's values for now."""
    cells = []
    for cell in function.__closure__ or ():
        if id(cell) not in memo:
            memo[id(cell)] = types.CellType()
            with suppress(ValueError):  # It has no value yet.
                memo[id(cell)].cell_contents = cell.cell_contents
        cells.append(memo[id(cell)])
    twin = memo[id(function)] = types.FunctionType(
        function.__code__,
        function.__globals__,
        function.__name__,
        function.__defaults__,
        tuple(cells),
    )
    twin.__qualname__, twin.__kwdefaults__ = function.__qualname__, function.__kwdefaults__
    vars(twin).update(vars(function))


def _finish_closure(function: types.FunctionType, memo: Memo) -> None:
    twin = memo[id(function)]
    places: list[tuple[object, object, str]] = [
        (cell, memo[id(cell)], "cell_contents") for cell in function.__closure__ or ()
    ]
    places += [(function, twin, name) for name in ("__defaults__", "__kwdefaults__", "__dict__")]
    for source, target, name in places:
        try:
            if not isinstance(value := getattr(source, name), types.ModuleType):
                setattr(target, name, copy_with_closures(value, memo))
        except Exception:
            _warn_of_sharing(function)


def copy_with_closures(value: Any, memo: Memo) -> Any:
    """A first copy shows which callables are kept. If any holds state, a second one replaces it."""
    trial = dict(memo)
    twin = _deepcopy(value, trial)
    copied = trial.keys() - memo.keys()
    closures, methods = [], []
    for kept in _kept_callables(value, copied):
        if id(kept) in memo:
            continue
        if _is_closure(kept):
            closures.append(kept)
        elif isinstance(kept, types.BuiltinMethodType):
            methods += [kept] if id(kept.__self__) in trial else []
        elif not isinstance(kept, types.FunctionType) and any(
            _is_closure(held) or (isinstance(held, types.MethodType) and id(held.__self__) in trial)
            for held in gc.get_referents(kept)
            if held is getattr(kept, "__wrapped__", held)
        ):
            _warn_of_sharing(kept)  # A wrapper that cannot be copied, such as a cache.
    # As deepcopy does, keep alive whatever the memo knows by its id.
    memo.setdefault(id(memo), []).append((trial, closures, methods))
    if not closures and not methods:
        memo.update(trial)
        return twin
    for function in closures:
        _start_closure(function, memo)
    for method in methods:
        memo[id(method)] = getattr(_deepcopy(method.__self__, memo), method.__name__)
    twin = _deepcopy(value, memo)
    for function in closures:
        _finish_closure(function, memo)
    return twin
