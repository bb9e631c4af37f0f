"""Online-learning experiments over rankings, and the Bregman projections inside them."""

from . import _native
from ._components import (
    ClickModel,
    ConvexLoss,
    Environment,
    Game,
    Learner,
    Observation,
    ProjectingLearner,
)
from ._experiments import Verdict, check, load_plugin, run
from ._player import Player
from ._projections import Projector, project
from ._results import Results, load

__version__ = _native.version()
__all__ = [
    "ClickModel",
    "ConvexLoss",
    "Environment",
    "Game",
    "Learner",
    "Observation",
    "Player",
    "ProjectingLearner",
    "Projector",
    "Results",
    "Verdict",
    "check",
    "load",
    "load_plugin",
    "project",
    "run",
]
