"""A class's constructor arguments, as config keys."""

import inspect
import re
from typing import Any

import numpy as np


def _is_plain(value: object) -> bool:
    return isinstance(value, bool | int | str) or (isinstance(value, float) and np.isfinite(value))


class Argument:
    def __init__(self, parameter: inspect.Parameter) -> None:
        self.name = parameter.name
        self.is_required = parameter.default is parameter.empty
        self._default = None if self.is_required else parameter.default
        is_annotated = parameter.annotation is not parameter.empty
        self._words = set(re.findall(r"\w+", str(parameter.annotation))) if is_annotated else set()

        plain = (
            self._default.tolist()
            if isinstance(self._default, np.ndarray | np.generic)
            else self._default
        )
        plain = list(plain) if isinstance(plain, tuple) else plain
        self.is_list = isinstance(plain, list) or bool(
            self._words
            & {"list", "List", "tuple", "Tuple", "Sequence", "ndarray", "NDArray", "ArrayLike"}
        )
        entries = plain if isinstance(plain, list) else [plain]
        words = self._words | {
            type(entry).__name__ for entry in entries[:1] if isinstance(entry, bool | str)
        }
        kinds = ("float", "int", "bool", "str")
        self.kind = (
            "str"
            if "Literal" in words
            else next((kind for kind in kinds if kind in words), "float")
        )
        # A default that a config cannot hold, such as infinity or a function, stays with the class.
        fits = self.is_list == isinstance(plain, list) and all(map(self._fits, entries))
        self.config_default = plain if fits else None

    def _fits(self, entry: Any) -> bool:
        if not _is_plain(entry) or isinstance(entry, bool | str):
            return type(entry).__name__ == self.kind and _is_plain(entry)
        return self.kind == "float" or (self.kind == "int" and entry == int(entry))

    def declaration(self) -> tuple[str, str, bool, bool, Any]:
        return self.name, self.kind, self.is_list, self.is_required, self.config_default

    def value_of(self, given: Any) -> Any:
        """A config's value, in the type that the class asks for."""
        if not isinstance(given, list) or self._words & {"list", "List", "ArrayLike"}:
            return given
        if self._words & {"ndarray", "NDArray"} or isinstance(self._default, np.ndarray):
            dtype = getattr(self._default, "dtype", None) if given == self.config_default else None
            return np.array(given, dtype=dtype)
        return tuple(given) if self._words & {"tuple", "Tuple"} else given


def arguments_of(kind: type, skipped: int) -> list[Argument]:
    parameters = list(inspect.signature(kind).parameters.values())[skipped:]
    return [
        Argument(each)
        for each in parameters
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
