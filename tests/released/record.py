"""What a release answers, through its public names alone.

`python -m tests.released.record` writes the files beside this one. They are the record of a
release: add to them for a new one, and change an entry only where it was a wrong result.
"""

import contextlib
import dataclasses
import inspect
import io
import json
import re
from pathlib import Path

import numpy as np

import explorer
from explorer import plots, ui
from explorer.cli import main

HERE = Path(__file__).parent
SAMPLE = HERE.parents[1] / "assets" / "five-atoms-matlab.txt"

SHAPES = [(1, 3, 3), (2, 1, 3), (2, 2, 5), (2, 3, 7), (2, 3, 10), (3, 2, 5), (3, 2, 7), (3, 2, 10)]
SHAPES += [(4, 2, 11), (4, 2, 15), (3, 3, 16), (3, 3, 20), (6, 2, 18), (6, 2, 28)]
EXAMPLES = [
    "disc",
    "elliptope",
    "line",
    "beyond-flat",
    "past-transition",
    "cube",
    "rank-6",
    "rank-7",
    "infinity",
]
RUNS = [
    *(
        {"n": n, "d": d, "s": s, "seed": seed, "rule": rule}
        for n, d, s in SHAPES
        for seed in (0, 1, 12345)
        for rule in ("random", "atoms")
    ),
    *(
        {"n": n, "d": d, "s": s, "seed": seed, **options}
        for n, d, s in [(2, 2, 3), (3, 2, 6), (3, 2, 10)]
        for seed in (0, 1)
        for options in ({"method": "paper"}, {"solver": "CLARABEL"})
    ),
    *({"example": name, "seed": 1, "rule": r} for name in EXAMPLES for r in ("random", "atoms")),
]

#: A link of each kind: every key of docs/app.md is in one.
LINKS = [
    "v=1&example=random&n=3&d=2&s=10&seed=0&rule=random&step=2&page=decompose&theme=dark&view=3d",
    "v=1&example=random&n=4&d=2&s=11&seed=7&rule=atoms&step=1",
    "v=1&example=cube&seed=0&rule=random&choices=1o2&step=1",
    "v=1&example=beyond-flat&seed=0&rule=random&choices=1c3_2c0&step=2",
    "v=1&example=atoms&n=2&d=2&atoms=-0.8_0.1_1~0_0.7_0.5~0.8_-1e-07_0.25&seed=3&step=3",
    "v=1&example=atoms&n=1&d=3&atoms=-0.5_1~0.25_0.3&seed=0&rule=random&step=0",
    "v=1&example=random&n=2&d=2&s=3&seed=0&method=paper&solver=CLARABEL&without=restarts&step=1",
    "v=1&example=random&n=3&d=2&s=5&seed=2&tolerance=1e-08&rank=5&step=4",
]
PAGE_LINKS = [
    "v=1&page=learn&lesson=4",
    "v=1&page=transition&sweep_n=4&sweep_d=2&sweep_s=12&sweep_rule=random&sweep_compare=1",
    "v=1&page=ranks&sweep_n=3&sweep_d=2&sweep_s=8&sweep_seed=5&sweep_method=paper"
    "&sweep_without=restarts~closed_form_t",
]


def decomposed(n=0, d=0, s=0, example=None, **options):
    if example:
        built = explorer.example(example)
        return explorer.decompose(built.matrix, built.cone, **options)
    cone = explorer.MomentCone(n=n, d=d)
    planted = cone.sample(s=s, seed=options["seed"])
    return explorer.decompose(cone.matrix(planted.points, planted.weights), cone, **options)


def answer(result):
    names = ("ray_rank", "face_rank", "face_dim", "t")
    columns = {name: [getattr(step, name) for step in result.steps] for name in names}
    return {"verdict": result.verdict, **columns}


def streams():
    """The draws that seeds stand for: atoms, and a step's objective."""
    planted = explorer.MomentCone(n=2, d=2).sample(s=3, seed=12345)
    return {
        "points": planted.points.tolist(),
        "weights": planted.weights.tolist(),
        "normal": np.random.default_rng([12345, 2, 1, 0]).standard_normal(2000)[::100].tolist(),
    }


def signature(function):
    """[name, kind, default] for each argument."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]


def signatures():
    cone, model, sweep = explorer.MomentCone, explorer.DecompositionModel, explorer.SweepModel
    found = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (explorer, plots, ui)
        for name in module.__all__
        if name not in ("InputError", "Step", "Decomposition", "Study")
    }
    methods = {
        cone: "sample matrix",
        explorer.Study: "threshold ascending",
        model: "from_matrix from_result step back run reset configure choose_corner redraw cancel",
        sweep: "start stop add_trials wait",
    }
    for owner, names in methods.items():
        found |= {f"{owner.__name__}.{name}": getattr(owner, name) for name in names.split()}
    return {name: signature(function) for name, function in found.items()}


def printed(*arguments):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.suppress(SystemExit):
        main([str(argument) for argument in arguments])
    return output.getvalue()


def flags():
    commands = ("serve", "decompose", "sweep", "tables")
    return {c: sorted(set(re.findall(r"--[a-z-]+", printed(c, "--help")))) for c in commands}


def keys():
    study = explorer.stored_study(n=3, d=2)
    report = json.loads(printed("decompose", SAMPLE, "--json"))
    return {
        "decompose --json": {key: type(value).__name__ for key, value in report.items()},
        **{
            table: dict.fromkeys(getattr(study, table).columns, "column")
            for table in ("summary", "trials", "rays")
        },
        "PaperOptions": dataclasses.asdict(explorer.PaperOptions()),
    }


def saved_runs():
    cone, elliptope = explorer.MomentCone(n=3, d=2), explorer.example("elliptope")
    planted = cone.sample(s=5, seed=0)
    five = cone.matrix(planted.points, planted.weights)
    return {
        "corners": explorer.decompose(five, cone, choices={2: explorer.Choice("corner", 4)}),
        "noisy": explorer.decompose(five.round(6), cone, rule="atoms"),
        "paper": explorer.decompose(five, cone, method="paper"),
        "general": explorer.decompose(elliptope.matrix, elliptope.cone),
        "high-rank": decomposed(3, 2, 10, seed=4),
    }


def write():
    from urllib.parse import parse_qsl

    from explorer.files.reports import ray_report
    from explorer.models import links

    def opened(link):
        model = explorer.DecompositionModel(**links.settings_from(dict(parse_qsl(link)))[0])
        k = model.k
        model.run()
        return {"k": k, **answer(model.result)}

    runs = saved_runs()
    for name, result in runs.items():
        explorer.save_run(result, HERE / f"run-v1-{name}.npz")
    for name in ("high-rank", "general"):
        report = ray_report(runs[name].steps[-1], runs[name].cone)
        (HERE / f"ray-v1-{name}.json").write_text(json.dumps(report) + "\n")
    tables = {
        "answers": {json.dumps(run): answer(decomposed(**run)) for run in RUNS},
        "links": {link: opened(link) for link in LINKS},
        "saved": {name: answer(result) for name, result in runs.items()},
        "streams": streams(),
        "signatures": signatures(),
        "flags": flags(),
        "keys": keys(),
    }
    write_tables(tables, HERE)


def write_tables(tables, folder):
    for name, table in tables.items():
        rows = ",\n".join(f" {json.dumps(key)}: {json.dumps(row)}" for key, row in table.items())
        (folder / f"{name}.json").write_text(f"{{\n{rows}\n}}\n")


if __name__ == "__main__":
    write()
