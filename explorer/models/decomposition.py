"""A decomposition as watchable state."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
import param
from param.parameterized import batch_call_watchers

from explorer.dataframes import DataFrame
from explorer.engine.display import steps_frame
from explorer.engine.face.objective import Choice
from explorer.engine.face.rules import RULES
from explorer.engine.result import Decomposition
from explorer.engine.settings import METHODS, PaperOptions
from explorer.engine.step import Step
from explorer.engine.steps import Run
from explorer.errors import InputError, MatrixLike, real_array, whole_number
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.models.jobs import Dispatch
from explorer.models.problems import QUESTIONS, Question
from explorer.models.runners import ENGINE_SETTINGS, Background, Foreground, Reports, Values
from explorer.models.sources import SOURCES, Source
from explorer.numerics.symmetric import Array, is_table
from explorer.questions.spectrahedra.gallery import GALLERY
from explorer.questions.spectrahedra.spectrahedron import Spectrahedron, pencil_text

#: A goal for k that no run reaches.
END = sys.maxsize

_SOURCE = ("example", "n", "d", "s", "atoms", "given", "problem", "lmi", "point")
_SETTINGS = (*ENGINE_SETTINGS, *_SOURCE)
_READOUTS = ("face_rank", "face_dim", "ray", "ray_rank", "t", "residual")


def _plain(name: str, value: object) -> object:
    """A setting in the form that the model keeps: a pencil as text, and a point as a tuple."""
    if name == "lmi":
        return value.pencil.source if isinstance(value, Spectrahedron) else pencil_text(value)
    if name == "point" and value is not None:
        return tuple(real_array("The point", value).ravel().tolist())
    return value


class DecompositionModel(param.Parameterized):
    """Step through a decomposition. `k` counts the steps taken, and the readouts describe step k.

    Steps are computed when they are first needed. Assigning to a setting starts the run again at
    k = 0. A bad value raises `InputError` and changes nothing.

    Args:
        settings: Where X comes from (`n`, `d` and `s`, or `atoms`, or an `example`, or a pencil
            `lmi` and a `point` of its `Spectrahedron`), and the keywords of `decompose`.

    Example:
        >>> model = explorer.DecompositionModel(n=3, d=2, s=5)
        >>> model.step()
        >>> model.k, model.face_rank, model.ray_rank
        (1, 5, 1)
    """

    example = param.Selector(objects=list(SOURCES), doc="Where X comes from.")
    n = param.Integer(3, doc="Number of variables.")
    d = param.Integer(2, doc="Degree of the monomials that index the rows.")
    s = param.Integer(7, doc="Number of random atoms.")
    seed = param.Integer(0, doc="Decides the random atoms and the objectives.")
    atoms = param.ClassSelector(class_=Atoms, doc='The atoms of example="atoms".')
    given = param.ClassSelector(class_=Source, precedence=-1)
    problem = param.ClassSelector(
        class_=Question, default=next(iter(QUESTIONS.values())), instantiate=False
    )
    lmi = param.String(GALLERY["elliptope"].pencil, doc='The pencil of example="lmi", as text.')
    point = param.Parameter(None, doc="A point of that pencil's set; None takes its centre.")
    rule = param.Selector(objects=list(RULES))
    method = param.Selector(objects=list(METHODS))
    solver = param.String("auto")
    tolerance = param.Number(None, doc="Relative noise level of X; None estimates it.")
    rank = param.Integer(None, doc="Where to cut the spectrum of X; None decides from the noise.")
    choices = param.Dict({}, doc="Rays chosen by hand: step number to Choice.")
    paper = param.ClassSelector(class_=PaperOptions, default=PaperOptions())

    k = param.Integer(0, bounds=(0, None), doc="Steps taken. Past the last step it stops there.")
    face_rank = param.Integer(None, doc="Rank of X_k.")
    face_dim = param.Integer(None, doc="Dimension of the minimal face of X_k.")
    ray = param.Array(None, doc="M_k, of trace 1.")
    ray_rank = param.Integer(None)
    t = param.Number(None)
    residual = param.Number(1.0, doc="‖X − Σ_{j≤k} t_j M_j‖ / ‖X‖.")

    source = param.ClassSelector(class_=Source, precedence=-1)
    steps = param.Parameter((), doc="The steps computed so far, which may run ahead of k.")
    result = param.ClassSelector(class_=Decomposition, doc="Set once the run has ended.")
    busy = param.Boolean(False, doc="Whether steps are being computed in the background.")
    error = param.String("", doc="Why the last change was refused, in a viewer.")

    def __init__(self, **settings: Any) -> None:
        super().__init__()
        self._reports = Reports(self._opened, self._arrived, self._failed)
        self.runner: Foreground | Background = Foreground(self._reports)
        #: The step that is wanted; k follows it as steps arrive.
        self.goal = 0
        self.configure(**settings)

    @classmethod
    def from_matrix(cls, X: MatrixLike, cone: Cone, **settings: object) -> "DecompositionModel":
        """A model over a matrix of your own. `settings` are the keywords of `decompose`."""
        return cls(example="matrix", given=Source(X, cone), **settings)

    @classmethod
    def from_result(cls, result: Decomposition) -> "DecompositionModel":
        """A model over a finished run, such as one from `load_run`."""
        model = cls(s=1)
        model.show_result(result, Source(result.matrix, result.cone))
        return model

    def __setattr__(self, name: str, value: object) -> None:
        # Routed, so that a change and all that follows from it arrive as one batch of events.
        if name == "k":
            self._go(whole_number("k", value, 0))
        elif name in _SETTINGS:
            value = _plain(name, value)
            if value is not getattr(self, name) and value != getattr(self, name):
                self.configure(0, **{name: value})
        else:
            super().__setattr__(name, value)

    def __getstate__(self) -> Values:
        """A copy has the same settings, steps and k. It has no watchers, and no viewer."""
        added = self.param.objects(False).keys() - DecompositionModel.param.objects(False).keys()
        return {
            "settings": {name: getattr(self, name) for name in _SETTINGS},
            "added": {name: getattr(self, name) for name in added},
            "source": self.source,
            "result": self.result,
            "k": self.k,
        }

    def __setstate__(self, state: Values) -> None:
        """A finished run is kept as it is, and an unfinished one is taken again up to step k."""
        DecompositionModel.__init__(self, s=1)
        self.param.update(**state["added"])
        if state["result"] is None:
            self.configure(k=state["k"], **state["settings"])
        else:
            self._adopt(state["settings"], state["source"], state["result"])
            self._go(state["k"])

    def to_frame(self) -> DataFrame:
        """A pandas data frame with a row for each of the k steps taken, indexed by k."""
        return steps_frame(self.steps[: self.k])

    @property
    def cone(self) -> Cone:
        """The cone of X."""
        return self.source.cone

    @property
    def matrix(self) -> Array:
        """X."""
        return self.target.data.to_pass_on

    @property
    def current(self) -> Step | None:
        """Step k, or None before the first."""
        return self.steps[self.k - 1] if self.k else None

    def step(self) -> None:
        """Take the next step, if there is one."""
        self._go(self.k + 1)

    def back(self) -> None:
        """Go back one step."""
        self._go(max(self.k - 1, 0))

    def run(self) -> None:
        """Go to the last step."""
        self._go(END)

    def reset(self) -> None:
        """Go back to k = 0, and keep the run."""
        self._go(0)

    def choose_corner(self, corner: int) -> None:
        """Take this corner of the simplicial face as ray k + 1, and forget the steps after it."""
        self._compute(self.k + 1)
        if self.k >= len(self.steps) or corner not in self.steps[self.k].corners:
            raise InputError(f"Step {self.k + 1} has no corner {corner} to choose.")
        self._branch(self.k + 1, Choice("corner", corner))

    def redraw(self) -> None:
        """Take step k again (at k = 0, step 1) with a new objective."""
        k = max(self.k, 1)
        before = self.choices.get(k)
        self._branch(
            k, Choice("objective", before.index + 1 if before and before.kind == "objective" else 1)
        )

    def _branch(self, k: int, choice: Choice) -> None:
        earlier = {j: made for j, made in self.choices.items() if j < k}
        self.configure(k=k, choices={**earlier, k: choice})

    def configure(self, k: int = 0, **changes: object) -> None:
        """Change several settings at once, and go to step k of the new run."""
        unknown = set(changes) - set(_SETTINGS)
        if unknown:
            raise TypeError(f"{min(unknown)!r} is not a setting of DecompositionModel.")
        changes = {name: _plain(name, value) for name, value in changes.items()}
        if "lmi" in changes:
            changes.setdefault("point", None)
        if "point" in changes:
            changes.setdefault("example", "lmi")
        if "problem" in changes:
            changes.setdefault("example", "problem")
        if isinstance(atoms := changes.get("atoms"), Atoms) and is_table(atoms.points):
            changes.setdefault("n", np.shape(atoms.points)[1])
        if changes.keys() & {"n", "d", "s", "atoms"}:
            changes.setdefault("example", "atoms" if changes.get("atoms") else "random")
        if changes.keys() & set(_SOURCE):
            changes = {"rank": None, **changes}
        if changes:
            changes = {"choices": {}, **changes}
        values = {name: getattr(self, name) for name in _SETTINGS}
        with batch_call_watchers(self):
            self.goal = k
            self.runner.open(values, changes)
            if not self.runner.in_background:
                self._go(k)
            self._set(busy=self.runner.busy)

    def show_result(self, result: Decomposition, source: Source) -> None:
        """Take a finished run in place of the current one."""
        self.runner.stop()
        values = {name: getattr(result.settings, name) for name in ENGINE_SETTINGS}
        values.update(example="matrix", given=source, choices=dict(result.settings.choices))
        self._adopt(values, source, result)

    def _adopt(self, values: Values, source: Source, result: Decomposition) -> None:
        with batch_call_watchers(self):
            self.goal = 0
            self._opened(values, source, result)
            self._arrived(result.steps, result)

    def run_in_background(self, dispatch: Dispatch, patience: float = 0.0) -> None:
        """From now on compute whole runs on a thread, and report refusals through `error`."""
        self.runner = Background(self._reports, dispatch)
        if self.result is None:
            self.configure(k=self.k)
        self.runner.wait(patience)

    def cancel(self) -> None:
        """Stop computing. The steps so far stay, and asking for a later one starts again."""
        self.runner.stop()
        self.goal = self.k
        self._set(busy=False)

    def _go(self, goal: int) -> None:
        self.goal = goal
        with batch_call_watchers(self):
            self._compute(goal)
            self._display()

    def _compute(self, goal: int) -> None:
        if self.result is None:
            self.runner.reach(goal)
            self._set(busy=self.runner.busy)

    # What the runner reports.

    def _opened(self, values: Values, source: Source, run: Run | Decomposition) -> None:
        """Take on a run that has been prepared, with its settings, at k = 0."""
        self.target = run.target
        if source.cone.has_atoms:
            values = {**values, "n": source.cone.n, "d": source.cone.d}
        if source.planted:
            values = {**values, "s": len(source.planted.weights)}
        with batch_call_watchers(self):
            self._set(**values, source=source, steps=(), result=None, error="", k=0)
            self._display(True)

    def _arrived(self, steps: tuple[Step, ...], result: Decomposition | None) -> None:
        with batch_call_watchers(self):
            self._set(steps=steps, result=result, busy=self.runner.busy)
            self._display()

    def _failed(self, message: str) -> None:
        self.goal = self.k
        with batch_call_watchers(self):
            self._set(busy=self.runner.busy, error=message)
        self.param.trigger("error")  # Also for the same message, so that controls are put back.

    def _display(self, force: bool = False) -> None:
        k = min(self.goal, len(self.steps))
        if k != self.k or force:
            readouts = {name: getattr(self.steps[k - 1], name) if k else None for name in _READOUTS}
            self._set(k=k, **{**readouts, "residual": readouts["residual"] if k else 1.0})

    def _set(self, **values: object) -> None:
        assign: Callable[[str, Any], None] = super().__setattr__
        for name, value in values.items():
            if value is not getattr(self, name):
                assign(name, value)
