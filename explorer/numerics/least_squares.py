"""The one loop behind every Gauss-Newton, Levenberg-Marquardt and Newton iteration.

A caller gives its residual and its steps. The loop takes the steps, decides when to stop, and lets
the user cancel.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import EPSILON, Array, norm

#: Damping that is proportional to a residual never falls under this.
LEAST_DAMPING = 1e-14


@dataclass(frozen=True)
class Stop:
    """Stop after `iterations`, at a misfit of `goal`, or once the misfit has stalled."""

    iterations: int
    goal: float = 4 * EPSILON
    #: It has stalled when `patience` steps together changed it by at most this multiple of itself.
    progress: float = 1e-3
    patience: int = 1
    #: Under this misfit, a step that does not quarter it has met only rounding error.
    rounding: float = 0.0

    def reached(self, misfits: Sequence[Any]) -> Any:
        """For the misfits so far: numbers, or arrays with one for each start."""
        now = misfits[-1]
        before = misfits[-1 - self.patience] if len(misfits) > self.patience else np.inf
        going = (now > self.goal) & (abs(before - now) > self.progress * now)
        going &= (now > self.rounding) | (now < before / 4)
        return np.logical_not(going) | (len(misfits) > self.iterations)


class Descent(NamedTuple):
    """The best point that was met, its misfit, and the point at which the steps ended."""

    point: Array
    misfit: float
    last: Array


def least_squares(
    residual: Callable[[Array], Array],
    trials: Callable[[Array, Array], Iterable[Array]],
    start: Array,
    stop: Stop,
    downhill: bool = False,
) -> Descent:
    """Lower the misfit ‖residual(x)‖ from `start`.

    `trials(x, residual(x))` offers points to go to, boldest first. The first is taken, or with
    `downhill` the first that lowers the misfit. The loop ends when none is.
    """
    best, point, left = start, start, residual(start)
    misfits = [norm(left)]
    while not stop.reached(misfits):
        for trial in trials(point, left):
            checkpoint()
            with np.errstate(over="ignore", invalid="ignore"):
                misfit = norm(new := residual(trial))
            if misfit < misfits[-1] or not downhill:
                break
        else:
            break
        best = trial if misfit < min(misfits) else best
        point = trial
        left = new
        misfits.append(misfit)
    return Descent(best, min(misfits), point)


def least_squares_batch(
    linearised: Callable[[Array], tuple[Array, Array]],
    step: Callable[[Array, Array, Array], Array],
    starts: Array,
    stop: Stop,
) -> tuple[Array, Array]:
    """The same from many starts (s, m) at once. Gives where each ended, and its misfit there.

    `linearised(x)` gives residuals (s, k) and Jacobians (s, m, k), and `step(x, residuals,
    jacobians)` the next points. A start leaves the batch when it stops.
    """
    points, moving = starts.copy(), np.arange(len(starts))
    misfits = [np.full(len(starts), np.inf)]
    while moving.size:
        checkpoint()
        residuals, jacobians = linearised(points[moving])
        misfits.append(misfits[-1].copy())
        misfits[-1][moving] = np.linalg.norm(residuals, axis=1)
        if not (going := ~stop.reached(misfits[1:])[moving]).all():
            moving, residuals, jacobians = moving[going], residuals[going], jacobians[going]
        points[moving] = step(points[moving], residuals, jacobians)
    return points, misfits[-1]
