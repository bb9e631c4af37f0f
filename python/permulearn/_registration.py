"""Puts Python classes into the C++ registries for the length of one call."""

import re
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from . import _native
from ._adapters import ENVIRONMENTS, LearnerAdapter, LossAdapter
from ._arguments import arguments_of
from ._components import ConvexLoss, Learner, ProjectingLearner

BASES = (Learner, ProjectingLearner, *ENVIRONMENTS, ConvexLoss)

# The registries must not change while another thread's experiment reads them.
registry_lock = threading.RLock()


def config_name(kind: type) -> str:
    """MyLearner is "py_my_learner", so that no class can clash with a built-in name."""
    words = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", kind.__name__).lower()
    return "py_" + re.sub(r"[^a-z0-9]+", "_", words).strip("_")


def name_classes(value: Any, found: list[type]) -> Any:
    """The config with each class replaced by its name, and listed in `found`."""
    if isinstance(value, type):
        found.append(value)
        return config_name(value)
    if isinstance(value, BASES):
        name = type(value).__name__
        raise ValueError(
            f'each run makes its own {name}; give the class, as {{"type": {name}, ...}}'
        )
    if isinstance(value, Mapping):
        return {key: name_classes(member, found) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [name_classes(element, found) for element in value]
    return value


def _register(kind: type, removals: ExitStack, has_horizon: bool) -> None:
    if not issubclass(kind, BASES):
        raise ValueError(
            f"{kind.__name__} cannot stand in a config; derive it from one of permulearn's "
            + ", ".join(base.__name__ for base in BASES)
        )
    adapter = next((ENVIRONMENTS[base] for base in ENVIRONMENTS if issubclass(kind, base)), None)
    arguments = arguments_of(kind, 1 if issubclass(kind, Learner | ProjectingLearner) else 0)
    declared = [argument.declaration() for argument in arguments]
    name, summary = config_name(kind), f"the Python class {kind.__qualname__}"

    def own(spec: dict[str, Any]) -> dict[str, Any]:
        return {
            each.name: each.value_of(spec[each.name]) for each in arguments if each.name in spec
        }

    if adapter:
        _native.add_environment(name, summary, declared, lambda spec: adapter(kind, own(spec)))
        removals.callback(_native.remove_environment, name)
    elif issubclass(kind, ConvexLoss):
        loss = kind
        _native.add_loss(name, summary, declared, lambda spec: LossAdapter(loss(**own(spec))))
        removals.callback(_native.remove_loss, name)
    else:
        projects = issubclass(kind, ProjectingLearner)
        _native.add_learner(
            name,
            summary,
            declared,
            projects,
            lambda spec, game: LearnerAdapter(kind, own(spec), game, has_horizon),
        )
        removals.callback(_native.remove_learner, name)


@contextmanager
def registered(classes: Iterable[type], has_horizon: bool = True) -> Iterator[None]:
    with registry_lock, ExitStack() as removals:
        for kind in dict.fromkeys(classes):
            _register(kind, removals, has_horizon)
        yield
