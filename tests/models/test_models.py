import copy
import pickle
import threading
from queue import SimpleQueue

import numpy as np
import psutil
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer
from explorer.engine.face.curved import CurvedFace
from explorer.models import links, runners
from explorer.models.history import AtomHistory
from explorer.models.problems import Question
from explorer.models.snippets import python_code
from tests import oracles

READOUTS = ["k", "face_rank", "face_dim", "ray", "ray_rank", "t", "residual"]


def lengths(model):
    model.run()
    return [step.t for step in model.steps]


def test_the_model_follows_the_engine_lazily():
    model = explorer.DecompositionModel(n=3, d=2, s=7, seed=0)
    steps = explorer.decompose(oracles.planted_matrix(model.cone, 7)[0], model.cone).steps
    assert (model.k, model.ray, model.residual, model.steps) == (0, None, 1, ())
    model.step()
    assert len(model.steps) == 1 and model.result is None
    model.k = 3
    model.back()
    for name in READOUTS:
        assert np.array_equal(getattr(model, name), getattr(steps[1], name))
    model.k = 99
    model.step()
    assert model.k == len(steps) and model.result.complete
    model.reset()
    model.back()
    assert (model.k, model.t) == (0, None)


@pytest.mark.parametrize(
    "act",
    [
        lambda m: m.step(),
        lambda m: m.run(),
        lambda m: m.back(),
        lambda m: setattr(m, "k", 4),
        lambda m: m.param.update(k=3),
        lambda m: setattr(m, "s", 9),
    ],
)
def test_each_change_is_one_batch_of_events(act):
    model, batches = explorer.DecompositionModel(s=6), []
    model.k = 2
    model.param.watch(lambda *events: batches.append({event.name for event in events}), READOUTS)
    act(model)
    assert len(batches) == 1 and {"k", "t", "ray", "residual"} <= batches[0]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("n", 0),
        ("n", 500),
        ("s", -1),
        ("k", -1),
        ("rule", "x"),
        ("solver", "x"),
        ("example", "matrix"),
        ("choices", {1: explorer.Choice("corner", 77)}),
    ],
)
def test_a_bad_setting_changes_nothing(name, value):
    model = explorer.DecompositionModel(s=5)
    model.k = 2
    before = (getattr(model, name), model.t)
    with pytest.raises(explorer.InputError):
        setattr(model, name, value)
    assert (getattr(model, name), model.t) == before


def test_models_share_nothing_and_take_any_matrix():
    example = explorer.example("elliptope")
    first, second = (
        explorer.DecompositionModel.from_matrix(example.matrix, example.cone) for _ in "12"
    )
    first.redraw()
    assert (first.k, second.k, second.choices) == (1, 0, {})
    assert lengths(
        explorer.DecompositionModel.from_result(explorer.decompose(example.matrix, example.cone))
    ) == lengths(second)


def test_going_back_and_choosing_branches():
    model = explorer.DecompositionModel(s=5)
    heaviest = max(lengths(model))
    model.k = 0
    model.choose_corner(3)
    model.choose_corner(0)
    assert (model.k, model.t) == (2, heaviest)
    model.reset()
    model.choose_corner(0)
    assert (model.t, list(model.choices)) == (heaviest, [1])


def in_background(model):
    queue = SimpleQueue()
    model.run_in_background(queue.put)

    def pump(condition):
        while not condition():
            queue.get(timeout=60)()

    return pump


def test_a_background_run_streams_can_be_cancelled_and_resumes(monkeypatch):
    genuine, turns = CurvedFace.minimiser, threading.Semaphore(1)
    monkeypatch.setattr(
        CurvedFace, "minimiser", lambda *a: turns.acquire(timeout=60) and genuine(*a)
    )
    model = explorer.DecompositionModel(s=10)
    pump = in_background(model)
    model.run()
    pump(lambda: model.k == 1)
    assert model.busy and model.result is None
    job = model.runner._streaming
    model.cancel()
    turns.release(99)
    job.wait()
    assert not model.busy and len(model.steps) == 1
    model.run()
    pump(lambda: model.result)
    assert model.k == 5 and not model.busy


def test_a_move_made_while_a_run_opens_is_kept(monkeypatch):
    model, genuine, gate = explorer.DecompositionModel(s=4), runners.open_run, threading.Event()
    pump = in_background(model)
    pump(lambda: model.result)
    monkeypatch.setattr(runners, "open_run", lambda values: gate.wait(60) and genuine(values))
    model.configure(s=5, k=5)
    model.reset()
    gate.set()
    pump(lambda: not model.busy)
    assert (model.s, model.k) == (5, 0)


def test_in_the_background_the_last_request_wins_and_errors_keep_the_state():
    model = explorer.DecompositionModel(s=4)
    pump = in_background(model)
    model.configure(n=7, s=36)
    model.configure(n=2, s=3, k=2)
    pump(lambda: not model.busy)
    model.n = 10**6
    pump(lambda: model.error)
    assert "Too large" in model.error and (model.n, model.s, model.k, len(model.steps)) == (
        2,
        3,
        2,
        3,
    )


SETTINGS = [
    {"s": 9, "seed": 12, "rule": "atoms", "k": 2},
    {"example": "cube", "choices": {1: explorer.Choice("objective", 2)}, "k": 1},
    {
        "atoms": explorer.Atoms([[0.1, -1e-7], [0.5, 2.0]], [1, 0.3]),
        "n": 2,
        "d": 3,
        "tolerance": 1e-8,
    },
    {"s": 3, "method": "paper", "solver": "SCS", "paper": explorer.PaperOptions(restarts=False)},
    {"s": 4, "choices": {2: explorer.Choice("objective", 1)}, "rank": 4},
]


@pytest.mark.parametrize("settings", SETTINGS)
def test_links_and_python_reproduce_a_run(settings, capsys):
    model = explorer.DecompositionModel(**settings)
    restored, faults = links.settings_from(links.query_of(model))
    again = explorer.DecompositionModel(**restored)
    assert not faults and again.k == model.k and lengths(again) == lengths(model)
    scope = {}
    exec(python_code(model), scope)
    assert [step.t for step in scope["result"].steps] == lengths(model)
    assert model.result.summary in capsys.readouterr().out


@given(
    st.dictionaries(
        st.sampled_from(sorted(links._KEYS)),
        st.text("0123456789_~coe.-x", max_size=8) | st.text(max_size=5),
        max_size=3,
    )
)
def test_any_link_gives_values_or_messages(query):
    settings, faults = links.settings_from(query)
    asked = {"problem" if key in ("minimize", "subject_to", "order") else key for key in query}
    assert len(settings) + len(faults) >= len(asked)


@pytest.mark.slow
def test_a_sweep_model_opens_stored_and_runs_live():
    model = explorer.SweepModel(n=3, d=2, trials=3, workers=1, compare=True)
    stored = model.study
    assert model.stored and set(model.studies) == {"random", "atoms"}
    model.start()
    model.wait()
    model.add_trials()
    model.wait()
    assert (
        not (model.stored or model.running) and (model.studies["atoms"].summary.trials == 6).all()
    )
    assert [r.ranks for r in model.study.records] == [
        r.ranks for r in stored.records if r.trial < 6
    ]
    assert lengths(explorer.DecompositionModel(**model.trial_settings(10, 5))) == pytest.approx(
        model.study.records[-1].t
    )
    model.n = 40
    assert model.n == 3 and "Too large" in model.error


@pytest.mark.slow
def test_stop_ends_the_workers_and_keeps_the_trials():
    def workers():
        return [p for p in psutil.Process().children() if "LokyProcess" in " ".join(p.cmdline())]

    model, arrived = explorer.SweepModel(n=4, d=2, trials=5000, workers=2), threading.Event()
    model.param.watch(lambda event: event.new and arrived.set(), "done")
    model.start()
    assert arrived.wait(60) and len(workers()) == 2
    model.stop()
    model.wait()
    assert not workers() and 0 < len(model.study.records) < model.total


@pytest.mark.parametrize(
    "question",
    [
        Question("(x^2 + y^2 - 1)^2"),
        Question("(x*y - 1)^2"),
        Question("x*y + y*z + z*x", "x^2 = 1; y^2 = 1; z^2 = 1", 1),
        Question("(x^2 + y^2 + z^2 - 400)^2"),
        Question("(x - 2y + 3)^2", "x^2 + y^2 <= 9"),
    ],
    ids=lambda question: question.objective,
)
def test_a_solvers_error_is_not_taken_for_a_ray(question):
    model = explorer.DecompositionModel(problem=question)
    model.run()
    assert model.result.complete
    assert min(step.t for step in model.steps) > 1e-6 * np.trace(model.matrix)
    scope = {}
    exec(python_code(model), scope)
    assert scope["result"].ray_ranks == model.result.ray_ranks


def test_edits_of_atoms_are_undone_back_to_the_random_ones():
    model = explorer.DecompositionModel(n=2, d=2, s=3, seed=4)
    history, first = AtomHistory(model), model.matrix
    for x, gesture in ((0.1, 1), (0.2, 1), (0.3, 2)):
        history.place(explorer.Atoms([[x, 0]], [1]), gesture)
    history.undo()
    assert model.atoms.points[0, 0] == 0.2
    history.undo()
    assert (
        model.example == "random" and np.array_equal(model.matrix, first) and not history.can_undo
    )
    history.redo()
    model.rule = "atoms"
    assert model.atoms.points[0, 0] == 0.2 and history.can_redo and history.can_undo
    model.example = "cube"
    assert not history.can_undo and not history.can_redo


def test_atoms_bring_their_own_number_of_variables():
    atoms = explorer.MomentCone(n=2, d=2).sample(3)
    model = explorer.DecompositionModel(atoms=atoms)
    assert (model.n, model.s) == (2, 3)
    model.atoms = explorer.MomentCone(n=4, d=2).sample(5)
    assert (model.n, model.s) == (4, 5)
    with pytest.raises(explorer.InputError, match=r"must be \(s, 3\)"):
        model.configure(n=3, atoms=atoms)


def test_a_model_steps_through_a_point_of_a_spectrahedron():
    model = explorer.DecompositionModel(lmi="[[1 + x, y], [y, 1 - x]]")
    assert model.example == "lmi" and model.matrix.tolist() == [[1, 0], [0, 1]]
    model.point = np.array([0.6, 0.8])
    model.step()
    assert (model.face_rank, model.point) == (1, (0.6, 0.8))
    with pytest.raises(explorer.InputError, match="outside the set"):
        model.point = [2, 0]
    settings, faults = links.settings_from(links.query_of(model))
    again = explorer.DecompositionModel(**settings)
    assert not faults and (again.lmi, again.point, again.k) == (model.lmi, model.point, 1)
    model.lmi = explorer.Spectrahedron([np.eye(2), np.diag([1, -1])])
    assert model.point is None and model.cone.pencil.variables == ("x",)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))]
)
@pytest.mark.parametrize(
    "settings",
    [
        {"s": 10},
        {"s": 4, "method": "paper"},
        {"example": "chsh"},
        {"example": "chain"},
        {"example": "problem"},
        {"lmi": "[[1, x, y], [x, 1, z], [y, z, 1]]"},
    ],
)
def test_a_stepped_model_can_be_copied_and_goes_on_by_itself(duplicate, settings):
    model = explorer.DecompositionModel(**settings)
    model.param.watch(lambda _: None, "k")
    for move in (model.step, model.run):
        move()
        other = duplicate(model)
        assert (other.k, other.example, other.ray_rank) == (model.k, model.example, model.ray_rank)
        np.testing.assert_allclose(other.ray, model.ray, atol=1e-9)
        other.back()
        assert other.k == model.k - 1
        other.run()
        assert other.result.complete


def test_steps_and_atoms_are_data_frames():
    model = explorer.DecompositionModel(n=2, d=2, s=3)
    assert model.to_frame().empty
    model.run()
    steps, atoms = model.result.to_frame(), model.result.atoms.to_frame()
    assert steps.equals(model.to_frame()) and steps.face_dim.to_dict() == {1: 3, 2: 2, 3: 1}
    assert steps.t.sum() == pytest.approx(np.trace(model.matrix))
    assert list(atoms) == ["x", "y", "weight"]
    rebuilt = model.cone.matrix(atoms[["x", "y"]].to_numpy(), atoms.weight)
    np.testing.assert_allclose(rebuilt, model.matrix, atol=1e-12)
    with pytest.raises(explorer.InputError, match="2 different names"):
        model.result.atoms.to_frame(["a", "weight"])
