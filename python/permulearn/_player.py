"""A learner in a loop of your own."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._adapters import FEEDBACKS
from ._registration import name_classes, registered
from ._types import Array, Spec, as_doubles


def _whole_number(value: object, name: str, least: int) -> int:
    if not isinstance(value, Real) or value % 1 != 0 or value < least or not value < 2**63:
        raise ValueError(f"{name} is {value!r}; give a whole number of at least {least}")
    return int(value.__floor__())


class Player:
    """Any learner, stepped by hand: call `play` and `observe` in turn.

    `learner` is a name, a class or a dict, as in a config. `rounds` is the horizon, for default
    rates; without it, a learner takes a schedule that needs none or raises ValueError.
    `examination` is for click learners that need it. On the same losses, it plays as the first
    repetition of a run with that `seed`.

    A call out of turn or with a wrong value raises ValueError, and changes nothing. A player can be
    pickled or copied at any point, and then goes on bit for bit.
    """

    def __init__(
        self,
        learner: str | type | Mapping[str, Any],
        polytope: Spec,
        *,
        items: int,
        rounds: int | None = None,
        loss_range: tuple[float, float] = (0, 1),
        examination: ArrayLike | None = None,
        seed: int = 0,
    ) -> None:
        ends = as_doubles(loss_range, "loss_range")
        if ends.shape != (2,):
            raise ValueError(f"loss_range is {loss_range!r}; give (low, high)")
        self._classes: list[type] = []
        self._has_horizon = rounds is not None
        named = name_classes(learner, self._classes)
        with registered(self._classes, self._has_horizon):
            self._player = _native.Player(
                named,
                polytope,
                _whole_number(items, "items", 1),
                None if rounds is None else _whole_number(rounds, "rounds", 1),
                ends[0],
                ends[1],
                as_doubles([] if examination is None else examination, "examination")
                .ravel()
                .tolist(),
                _whole_number(seed, "seed", 0),
            )

    @property
    def feedback(self) -> str:
        """What `observe` takes: "full", "semi_bandit", "bandit" or "clicks"."""
        return FEEDBACKS[self._player.feedback()]

    @property
    def mean(self) -> Array | None:
        """The mean of the last play; None if the learner cannot tell, or has not played."""
        return self._player.mean()

    def play(self) -> Array:
        """A vertex: the weight of each item."""
        return self._player.play()

    def observe(self, feedback: ArrayLike) -> None:
        """Takes each item's loss, with NaN allowed where a semi-bandit may not see it. A bandit
        takes the number that it paid, and a click learner 0 or 1 for each slot."""
        seen = as_doubles(feedback, "the feedback")
        if seen.ndim > 1:
            raise ValueError(f"the feedback has the shape {seen.shape}; give one round at a time")
        if seen.ndim == 0:
            self._player.observe_paid(float(seen))
        else:
            self._player.observe(seen)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_player": self._player.save()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        with registered(self._classes, self._has_horizon):
            self._player = _native.Player.restore(state["_player"])
