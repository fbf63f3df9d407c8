"""What the release 4c77bab added to 21a46bf, through its public names alone.

`python -m tests.released.record_4c77bab`, run against that release, writes `4c77bab/`.

Its `outcomes.json` holds the grades of `shared_outcomes.py`: for each case, the worse of those
under OpenBLAS's Haswell and SkylakeX kernels. So run it once under each `OPENBLAS_CORETYPE`; the
second run keeps the worse grade. `21a46bf/decompositions.json` holds the same grades of `decompose`
for that earlier release.
"""

import json
import tempfile
import time
from pathlib import Path

import numpy as np

import explorer
from explorer.files.reports import ray_report
from tests.released import record, record_21a46bf, shared_outcomes
from tests.released.record_21a46bf import flags, opened

HERE = record.HERE / "4c77bab"

LINKS = [
    "v=1&example=chain&seed=0&rule=random&step=1",
    "v=1&example=chsh&seed=2&rule=random&step=1",
    "v=1&example=past-transition&seed=57&rule=random&step=3",
    "v=1&example=random&n=2&d=3&s=8&seed=5&rule=atoms&step=2",
]

#: The lesson that this release added, and a word of its text.
GHOST_LESSON = 7, "ghost"

#: A problem that took longer than this many seconds is not pinned.
QUICK_PROBLEM = 2.0


def signatures():
    more = {
        "BlockCone.matrix": explorer.BlockCone.matrix,
        "BlockCone.blocks_of": explorer.BlockCone.blocks_of,
        "WordCone.matrix": explorer.WordCone.matrix,
        "WordCone.subspace": explorer.WordCone.subspace,
    }
    added = {name: record.signature(method) for name, method in more.items()}
    return record_21a46bf.signatures() | added


def keys():
    """Those of 21a46bf, and of `extract --json` on blocks and on words."""
    found = record_21a46bf.keys()
    with tempfile.TemporaryDirectory() as folder:
        for name, result in saved_runs().items():
            path = Path(folder) / f"{name}.json"
            definition = {key: array.tolist() for key, array in result.cone.definition.items()}
            path.write_text(json.dumps({"matrix": result.matrix.tolist(), **definition}))
            report = json.loads(record.printed("extract", path, "--json"))
            found[f"extract, {name}"] = {key: type(v).__name__ for key, v in report.items()}
    return found


def saved_runs():
    examples = {name: explorer.example(name) for name in ("chain", "chsh")}
    return {name: explorer.decompose(e.matrix, e.cone) for name, e in examples.items()}


def proof_on_a_set():
    """No measure on x ≥ 0 has the moments 1, 0.5, 1, −1 and 9."""
    matrix = np.array([[1, 0.5, 1], [0.5, 1, -1], [1, -1, 9]])
    return explorer.find_measure(matrix, explorer.MomentCone(n=1, d=2), constraints=["x >= 0"])


def outcomes():
    relaxations = shared_outcomes.relaxations().items()
    extracted = {name: shared_outcomes.of_relaxation(path) for name, path in relaxations}
    problems = {}
    for name, problem in shared_outcomes.problems().items():
        started = time.perf_counter()
        grade = shared_outcomes.of_problem(problem)
        if time.perf_counter() - started < QUICK_PROBLEM:
            problems[name] = grade
    return {
        "decompositions": {n: shared_outcomes.of_decomposition(path) for n, path in relaxations},
        "relaxations": {name: grade for name, grade in extracted.items() if grade},
        "problems": problems,
    }


def worse_of(first, second):
    """For the cases that both tables of outcomes hold."""
    order = (*shared_outcomes.GRADES, *shared_outcomes.RUN_GRADES).index
    return {
        kind: {
            name: min(grade, second[kind][name], key=order)
            for name, grade in grades.items()
            if name in second[kind]
        }
        for kind, grades in first.items()
    }


def write():
    runs = saved_runs()
    for name, result in runs.items():
        explorer.save_run(result, HERE / f"run-v3-{name}.npz")
        report = ray_report(result.steps[0], result.cone)
        (HERE / f"ray-v2-{name}.json").write_text(json.dumps(report) + "\n")
    proof_on_a_set().certificate.save(HERE / "certificate-v2.json")
    tables = {
        "links": {link: opened(link) for link in LINKS},
        "saved": {name: record.answer(result) for name, result in runs.items()},
        "signatures": signatures(),
        "flags": flags(),
        "keys": keys(),
        "outcomes": outcomes(),
    }
    if (earlier := HERE / "outcomes.json").exists():
        tables["outcomes"] = worse_of(tables["outcomes"], json.loads(earlier.read_text()))
    record.write_tables(tables, HERE)


if __name__ == "__main__":
    write()
