"""The main pictures. Stills are drawn ahead and played in the browser, which reports each move."""

import json
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import param

from explorer.algebra.polynomials import PLANE
from explorer.errors import real_array
from explorer.models.decomposition import END, DecompositionModel
from explorer.models.history import AtomHistory
from explorer.models.jobs import PATIENCE, Action, Job, Post
from explorer.models.links import MAX_ATOMS, short_atoms
from explorer.models.runners import Background
from explorer.plots.drawing.chart import Chart
from explorer.plots.matrices.spectra import spectrum_chart
from explorer.plots.points.plane import empty_plane_chart
from explorer.plots.stage import captions
from explorer.plots.stage.film import Film, Picture, usual_picture
from explorer.plots.stage.wire import aside_data, chart_data, to_json
from explorer.ui.panels.stage_film import FIRST_AXES, new_film
from explorer.ui.panels.stage_state import State, Subject, is_opening, state_of
from explorer.ui.shell.components import Stage
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.session import Session
from explorer.views.objective_map import objective_map

#: Stills are sent for the stretch of this many steps that is on screen, and those on either side.
STRETCH = 12

#: Stills that are drawn ahead between two messages.
BATCH = 6

#: Seconds that a new page waits for its first still, so as to arrive with it.
FIRST_STILL = 0.3


#: Seconds for which the rest of a new page waits for the stage's first pictures.
PICTURES_FIRST = 2.0

#: What a page may keep of the stage. "atoms" is their editing.
CONTROLS = ("transport", "picture", "view", "redraw", "atoms", "ghost")
BASIS_PARTS = ("cells", "ray", "angles", "ranks")
SIDE_PARTS = ("algorithm", "spectrum", "bars")
BODY_PARTS = ("body", "point", "sphere")
WORDS = ("story", "chain", "sum", "verdict")
PARTS = (*CONTROLS, "plane", "section", *BODY_PARTS, *BASIS_PARTS, *SIDE_PARTS, *WORDS)


NOT_DRAWN = "The pictures could not be drawn."

#: A viewport's half-widths must be over this share of its centre, and within this factor of 1.
LEAST_ZOOM = 1e-9
EXTREME_WIDTH = 1e30


class StagePanel(param.Parameterized):
    """The stage of one model. `stage_state.py` has the states that it goes through.

    `parts` are those to show. `judged` shows the verdict at every step. `turned` opens three
    variables in their space, whatever X is.
    """

    #: None shows a tetrahedron whole, and any other face in 2-D.
    view = param.Selector(objects=["2d", "3d", None])
    #: None leaves the choice to the cone.
    picture = param.Selector(objects=[None, "plane", "basis"])
    #: Whether the map of the objectives is shown. None shows it beside a whole spectrahedron.
    objectives = param.Selector(objects=[None, False, True])

    def __init__(
        self,
        session: Session,
        model: DecompositionModel,
        parts: Sequence[str] = PARTS,
        judged: bool = False,
        turned: bool = False,
        **params: object,
    ) -> None:
        super().__init__(**params)
        without = [part for part in PARTS if part not in parts]
        self._session = session
        self._model = model
        self._without = without
        self._judged = judged
        self._turned, self.history = turned, AtomHistory(model)
        #: The viewport that the user zoomed to or edits in: centre and half-widths. It lasts as
        #: long as the history does.
        self._window: tuple[tuple[float, ...], ...] = ()
        self._window_since = 0
        self.stage = Stage(self._acted)
        #: Answers "Is this ray from a measure?", which the stage offers in Present.
        self.ask_of_ray: Action | None = None
        self._axes = 0, 1
        #: The number of the browser's last message, and that of the film which it was last sent.
        self._heard = 0
        self._run = 0
        #: What the film was made for, and the film on screen.
        self._subject: Subject | None = None
        self._sent: Film | None = None
        #: The variables that are drawn of a spectrahedron with more than three.
        self._body_axes = FIRST_AXES
        self._job: Job | None = None
        self._after_pictures: list[Action] = []
        self._draw_ahead = session.unhurried(partial(self._follow, ahead=True))
        model.param.watch(
            self._follow, ["k", "steps", "result", "busy", "source", "error"], onlychanged=False
        )
        self.param.watch(self._follow, ["view", "picture", "objectives"])
        session.param.watch(lambda event: setattr(self.stage, "theme", event.new), "theme")
        session.on_close(self._stop)
        session.on_catch_up(self._finish)
        self._follow()
        if "spectrum" not in without:
            self.after_pictures(self._add_spectrum)

    def show_aside(self, lines: Sequence[str] = (), chart: Chart | None = None) -> None:
        """Repeat what the page says beside the stage, since Present covers the page."""
        can_ask = self.ask_of_ray is not None and self._model.cone.has_atoms
        self.stage.aside = to_json(aside_data(lines, chart, can_ask))

    def after_pictures(self, action: Action) -> None:
        """Run an action once the page has loaded, and the wanted step has been sent to it."""

        def loaded() -> None:
            self._after_pictures.append(action)
            if self._session.served and self._pictures_pending:
                self._session.later(PICTURES_FIRST, self._stop_waiting)
            else:
                self._stop_waiting()

        self._session.after_load(loaded)

    @property
    def _same_run(self) -> bool:
        """Whether the present film was made for the model's present run."""
        return self._subject is not None and self._subject.target is self._model.target

    @property
    def _pictures_pending(self) -> bool:
        model = self._model
        shown = self._sent and self._same_run and model.k in self._sent.stills
        arriving = model.runner.opening or (model.busy and model.k < model.goal)
        return not model.error and bool(arriving or (self._job and not shown))

    def _stop_waiting(self) -> None:
        while self._after_pictures:
            self._after_pictures.pop(0)()

    def _finish(self, deadline: float) -> None:
        """Wait for the run, and then draw all the stills that are wanted, until the deadline."""
        runner = self._model.runner
        while isinstance(runner, Background) and runner.busy and time.monotonic() < deadline:
            runner.wait(deadline - time.monotonic())
        while time.monotonic() < deadline:
            self._follow(ahead=True)
            if self._job is None:
                break
            self._job.wait(deadline - time.monotonic())

    def _add_spectrum(self) -> None:
        """It comes after the first pictures, which need not wait for HoloViews."""
        chart = spectrum_chart(None)
        bare = replace(chart, x=replace(chart.x, label=""), y=replace(chart.y, label=""))
        self._spectrum = plot = LiveChart(self._session, bare)
        plot.figure.update(sizing_mode="stretch_both", height=None, min_border=2)
        plot.figure.toolbar.autohide = False
        plot.pane.sizing_mode = "stretch_both"
        self.stage.spectrum.append(plot.pane)
        self.stage.plotted = True

    def _acted(self, message: dict[str, Any]) -> None:
        """Do what one message from the browser asks for."""
        model = self._model
        if "ask" in message:
            if self.ask_of_ray:
                self._session.clicked(self.ask_of_ray)
            return
        with self._session.batch():
            if "k" in message:
                model.k = min(int(message["k"]), END)
            elif "atoms" in message:
                self._place(message["atoms"], message.get("gesture"))
            elif "undo" in message:
                (self.history.undo if message["undo"] else self.history.redo)()
            elif "window" in message:
                self._hold(message["window"])
            elif "corner" in message and model.k < len(model.steps):
                if message["corner"] in model.steps[model.k].corners:
                    model.choose_corner(message["corner"])
            elif "redraw" in message:
                model.redraw()
            elif "cancel" in message:
                model.cancel()
            elif "view" in message:
                self.view = message["view"]
            elif "picture" in message:
                self.picture = message["picture"]
            elif "objectives" in message:
                self.objectives = bool(message["objectives"])
            elif "objective" in message:
                self._choose_objective(int(message["step"]), message["objective"])
            elif "place" in message:
                self._move_point(message["place"], message.get("body"))
            elif "bodyAxes" in message:
                self._body_axes = tuple(int(j) for j in message["bodyAxes"])
            elif "axes" in message:
                self._axes = int(message["axes"][0]), int(message["axes"][1])
                self._hold(None)
            self._heard = int(message["seq"])
            self._follow()

    def _place(self, rows: object, gesture: object) -> None:
        """Rows of (x, y, weight). The viewport is held, so that it does not move under a drag."""
        table = real_array("The atoms", rows).reshape(-1, 3)[:MAX_ATOMS]
        if not self._window and self._sent and (plane := self._sent.plane):
            self._hold([plane.centre, plane.half])
        self.history.place(short_atoms(table[:, :2], table[:, 2]), gesture)

    def _move_point(self, place: object, body_id: object) -> None:
        """To round coordinates of the body that the browser names, or to its centre for None."""
        picture = self._sent.body if self._sent else None
        if picture is None or picture.data["id"] != body_id:
            return
        point = None if place is None else picture.body.point(real_array("The point", place))
        self._model.configure(lmi=picture.spectrahedron.pencil.source, point=point)

    def _choose_objective(self, k: int, direction: object) -> None:
        """Take step k again, with the objective that falls most nearly in this direction."""
        model = self._model
        if 1 <= k <= len(model.steps) and (found := objective_map(model.steps, k)):
            choice = found.nearest_choice(real_array("The objective", direction), model.seed, k)
            earlier = {j: made for j, made in model.choices.items() if j < k}
            model.configure(k=k, choices={**earlier, k: choice})

    def _hold(self, window: object) -> None:
        """A centre and half-widths, or None for the viewport that fits the matrix."""
        self._window, self._window_since = (), self.history.fresh_starts
        if window is not None:
            centre, half = real_array("The viewport", window).reshape(2, 2)
            ordinary = 1 / EXTREME_WIDTH < half.min() <= half.max() < EXTREME_WIDTH
            if ordinary and (half > LEAST_ZOOM * np.abs(centre)).all():
                self._window = tuple(centre.tolist()), tuple(half.tolist())

    @property
    def _shown(self) -> Picture:
        """The user's picture or the cone's usual one, as far as this stage has its parts."""
        if "ray" in self._without:
            return "plane"
        if {"plane", "section", "body"} <= set(self._without):
            return "basis"
        return self.picture or usual_picture(self._model.cone)

    @property
    def _wanted(self) -> list[int]:
        """The stills to hold, nearest first."""
        k, total = self._model.k, len(self._model.steps)
        first = k // STRETCH * STRETCH
        near = range(max(first - STRETCH, 0), min(first + 2 * STRETCH, total + 1) if total else 0)
        if self._shown == "plane" and usual_picture(self._model.cone) == "basis":
            # Shadows and signed atoms take long here, so only the next moves are prepared.
            near = range(max(k - 1, 0), min(k + 2, total + 1) if total else 0)
        return sorted(near, key=lambda j: abs(j - k - 0.4))

    def _follow(self, *_: object, ahead: bool = False) -> None:
        """Take the action that the present state calls for.

        `ahead` says that events have paused.
        """
        model, subject = self._model, self._wanted_subject()
        if is_opening(model, new_subject=subject != self._subject):
            self._report(opening=True)
            return
        if subject != self._subject:
            self._stop()
            earlier = self._film if self._same_run else None
            self._film: Film = new_film(model, subject, self._without, self._judged, earlier)
            self._subject = subject
        scene = replace(self._film.scene, steps=model.steps)
        film = replace(self._film, scene=scene, ended=model.result is not None)
        missing = [k for k in self._wanted if not film.has(k)]
        match State.DRAWING if self._job else state_of(film, self._sent, model.k, missing, ahead):
            case State.WANTED_MISSING:
                self._start(film, [k for k in missing if k == model.k], ahead)
            case State.PAUSED:
                self._draw_ahead()
            case State.AHEAD_MISSING:
                self._start(film, missing[:BATCH], ahead)
        self._report(opening=self._sent is None or self._sent.stills is not self._film.stills)
        if self._after_pictures and not self._pictures_pending:
            self._session.dispatch(self._stop_waiting)

    def _wanted_subject(self) -> Subject:
        """What is to be shown now. Axes and a viewport that no longer apply are dropped first."""
        if max(self._axes) >= max(self._model.cone.n, PLANE):
            self._axes = 0, 1
        if self._window_since != self.history.fresh_starts:
            self._hold(None)
        return Subject(
            target=self._model.target,
            solid=None if self.view is None else self.view == "3d",
            picture=self._shown,
            objectives=self.objectives,
            axes=self._axes,
            body_axes=self._body_axes,
            window=self._window,
        )

    def _start(self, film: Film, stills: list[int], ahead: bool) -> None:
        """Draw these stills on a thread, and then send the film."""

        def work(post: Post) -> None:
            for k in stills:
                (film.draw if ahead else film.sketch)(k)
            post(partial(self._send, film, ahead))

        self._job = Job(work, self._failed, self._session.dispatch)
        patience = PATIENCE if self._session.loaded else FIRST_STILL
        self._job.start(0 if ahead else patience)

    def _send(self, film: Film, ahead: bool) -> None:
        """Give the browser a film whose job has ended, unless the run has changed since."""
        model, planted = self._model, film.scene.planted
        self._job = None
        if self._same_run:
            if self._sent is None or self._sent.stills is not film.stills:
                self._run += 1
            own = model.example == "matrix"
            editable = model.cone.n == PLANE and "atoms" not in self._without
            choice_of_axes = model.cone.has_atoms and model.cone.n > PLANE
            header = {
                "run": self._run,
                "without": self._without,
                "solid": film.solid,
                "plane": film.plane is not None,
                "inline": not self._session.served,
                "judged": self._judged or own or not film.steps,
                "verdict": model.result and captions.verdict(model.result, planted, unfolded=own),
                "atoms": np.c_[planted.points, planted.weights] if planted and editable else None,
                "names": model.cone.variables if choice_of_axes else None,
                "axes": self._axes,
            }
            if self._turned:
                header["turned"] = True
            if film.plane and film.ended and not film.steps:
                header["blank"] = {"plane": chart_data(empty_plane_chart(film.plane, film.scene))}
            self._sent, self.stage.film = film, film.text(self._wanted, **header)
            self._session.redraws += 1
        self._follow(ahead=ahead)

    def _report(self, opening: bool) -> None:
        """Tell the browser where the model is.

        A move counts as heard only once the film that it led to has been sent.
        """
        model = self._model
        if opening:
            position = json.loads(self.stage.position) | {"state": "opening"}
        else:
            idle = "" if model.result else "cancelled"
            state = "busy" if model.busy else idle
            position = {"run": self._run, "k": model.k, "seq": self._heard, "state": state}
        flags = {
            "undo": self.history.can_undo,
            "redo": self.history.can_redo,
            "solving": model.runner.solving,
            "refused": bool(model.error) and not model.error.startswith(NOT_DRAWN),
        }
        text = json.dumps(position | flags)
        if text != self.stage.position:
            self.stage.position = text
            self._session.redraws += 1

    def _failed(self, message: str) -> None:
        self._model.error = f"{NOT_DRAWN} {message}"

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None
