"""What the stage is doing, as a function of its model and of what the browser already has.

    OPENING ──► WANTED_MISSING ──► DRAWING ──► PAUSED ──► AHEAD_MISSING
                                   ▲   │                        │
                                   │   └──► UP_TO_DATE          │
                                   └────────────────────────────┘

The state is worked out afresh at each event, so a new run or a new step can leave any state.
"""

from enum import Enum, auto
from typing import NamedTuple

from explorer.checks.target import Target
from explorer.models.decomposition import DecompositionModel
from explorer.plots.stage.film import Film, Picture

#: Up to this many rows a run ends so soon that the old picture is kept until it does.
QUICK_SIZE = 30


class State(Enum):
    """One state of the diagram above."""

    #: The run is being opened, or will soon reach the wanted step. The old picture stays.
    OPENING = auto()
    #: The browser lacks the still of the model's step, or news of the run. It is drawn at once.
    WANTED_MISSING = auto()
    #: A job is drawing stills, and will send them.
    DRAWING = auto()
    #: Stills of nearby steps are missing. They wait until events pause.
    PAUSED = auto()
    #: Events have paused, so the next batch of those is drawn.
    AHEAD_MISSING = auto()
    #: The browser has all that it may want.
    UP_TO_DATE = auto()


class Subject(NamedTuple):
    """All that a film depends on, besides the steps. Any change to it needs a new film."""

    target: Target
    solid: bool | None
    picture: Picture
    objectives: bool | None
    #: The variables of the atoms' plane, and those that are drawn of a spectrahedron.
    axes: tuple[int, int]
    body_axes: tuple[int, ...]
    #: The centre and the half-widths of the user's viewport; empty for the one that fits X.
    window: tuple[tuple[float, ...], ...]


def is_opening(model: DecompositionModel, new_subject: bool) -> bool:
    """Whether the state is `OPENING`, in which no film is made yet."""
    soon_there = model.busy and model.k < model.goal and model.cone.size <= QUICK_SIZE
    return model.runner.opening or (new_subject and soon_there)


def state_of(film: Film, sent: Film | None, k: int, missing: list[int], paused: bool) -> State:
    """The state once the run is open, and while no job is drawing.

    `film` is for the steps so far, and `sent` is what the browser has. `missing` are the stills
    that it may want and that are not drawn. `paused` says that events have paused.
    """
    if missing and paused:
        return State.AHEAD_MISSING
    if k in missing or sent is None or not sent.same_as(film):
        return State.WANTED_MISSING
    return State.PAUSED if missing else State.UP_TO_DATE
