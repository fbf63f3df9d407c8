"""Undo and redo for atoms that are placed by hand."""

from typing import Any

from explorer.geometry.atoms import Atoms
from explorer.models.decomposition import END, DecompositionModel

#: Edits that can be undone.
DEPTH = 200

#: The settings that decide a model's atoms.
Placing = dict[str, Any]


class AtomHistory:
    """Edits a model's atoms. Choosing another matrix in any other way forgets the edits."""

    def __init__(self, model: DecompositionModel) -> None:
        self._model = model
        self._past: list[Placing] = []
        self._future: list[Placing] = []
        self._present = self._placing()
        self._gesture: object = None
        #: Counts the times that another matrix was chosen.
        self.fresh_starts = 0
        model.param.watch(self._check, "source", precedence=0)

    @property
    def can_undo(self) -> bool:
        """Whether there is an edit to take back."""
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        """Whether there is one to make again."""
        return bool(self._future)

    def place(self, atoms: Atoms, gesture: object = None) -> None:
        """Edits that name the same `gesture`, as those of one drag do, are undone together."""
        if gesture is None or gesture != self._gesture:
            self._past = [*self._past[1 - DEPTH :], self._present]
        self._future = []
        self._apply({"example": "atoms", "atoms": atoms})
        self._gesture = gesture

    def undo(self) -> None:
        """Take back the last edit, if there is one."""
        if self._past:
            self._future.append(self._present)
            self._apply(self._past.pop())

    def redo(self) -> None:
        """Make the last edit that was undone again, if there is one."""
        if self._future:
            self._past.append(self._present)
            self._apply(self._future.pop())

    def _apply(self, placing: Placing) -> None:
        """The step stays, and a finished run stays at its end."""
        model, self._present, self._gesture = self._model, placing, None
        at_end = model.result is not None and 0 < model.k == len(model.steps)
        model.configure(k=END if at_end else model.goal, **placing)

    def _placing(self) -> Placing:
        """The settings that decide the model's atoms."""
        model = self._model
        names = {
            "atoms": ["atoms"],
            "random": ["n", "s", "seed"],
            "matrix": ["given"],
            "problem": ["problem"],
            "lmi": ["lmi"],
        }
        return {name: getattr(model, name) for name in ("example", *names.get(model.example, ()))}

    def _check(self, *_: object) -> None:
        """Forget the history if another matrix has been chosen."""
        if (placing := self._placing()) != self._present:
            self._past = []
            self._future = []
            self._present = placing
            self._gesture = None
            self.fresh_starts += 1
