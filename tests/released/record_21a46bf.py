"""What the release 21a46bf added to ab3f202, through its public names alone.

`python -m tests.released.record_21a46bf`, run against that release, writes `21a46bf/`. Its
`outcomes.json` holds the grades of `shared_outcomes.py`: for each case, the worse of those under
OpenBLAS's Haswell and SkylakeX kernels. Problems that took over two seconds are left out.
"""

import json
import re
import tempfile
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np

import explorer
from explorer.models import links
from tests.released import record

HERE = record.HERE / "21a46bf"

COMMANDS = (
    "serve",
    "minimize",
    "extract",
    "decompose",
    "measure",
    "verify",
    "atlas",
    "sweep",
    "tables",
)

LINKS = [
    "v=1&example=problem&minimize=(x^2-1)^2%2B(y-2)^2&seed=0&rule=random&step=1",
    "v=1&example=problem&minimize=-x^2&subject_to=x^2<=4;x<=3&order=2&seed=3&rule=atoms&step=2",
    "v=1&example=atoms&n=2&d=2&seed=0&rule=random&step=0",
]

#: What the lesson behind each link is about: a word of its text.
LESSONS = [
    "relaxation",
    "cone",
    "iterate",
    "Hankel",
    "simplicial",
    "dimension count",
    "sum of squares",
]


def signatures():
    more = {
        "MonomialCone.sample": explorer.MonomialCone.sample,
        "MonomialCone.matrix": explorer.MonomialCone.matrix,
        "SweepModel.switch_trials": explorer.SweepModel.switch_trials,
    }
    return record.signatures() | {name: record.signature(method) for name, method in more.items()}


def flags():
    return {c: sorted(set(re.findall(r"--[a-z-]+", record.printed(c, "--help")))) for c in COMMANDS}


def keys():
    with tempfile.TemporaryDirectory() as folder:
        ray, proof = Path(folder) / "ray.npy", Path(folder) / "proof.json"
        np.save(ray, explorer.example("rank-6").matrix)
        calls = {
            "extract": ["extract", record.SAMPLE],
            "measure": ["measure", record.SAMPLE],
            "measure, with a proof": ["measure", ray, "--certificate", proof],
            "verify": ["verify", proof],
            "minimize": ["minimize", "(x^2 - 1)^2"],
        }
        reports = {
            name: json.loads(record.printed(*call, "--json")) for name, call in calls.items()
        }
    return {
        name: {key: type(value).__name__ for key, value in report.items()}
        for name, report in reports.items()
    }


def opened(link):
    settings, faults = links.settings_from(dict(parse_qsl(link)))
    model = explorer.DecompositionModel(**settings)
    k = model.k
    model.run()
    return {"k": k, "faults": faults, **record.answer(model.result)}


def saved_runs():
    gaps = explorer.MonomialCone([[0, 0], [1, 0], [0, 1], [1, 1], [2, 0]])
    with tempfile.TemporaryDirectory() as folder:
        odd = Path(folder) / "odd.json"
        odd.write_text(json.dumps({"moments": [1, 0.5, 1, 1.5], "exponents": [[0], [1], [2], [3]]}))
        completed = explorer.load(odd)
    return {
        "partial": explorer.decompose(gaps.matrix([[0.5, -0.2], [-0.7, 0.9]], [0.3, 0.7]), gaps),
        "completed": explorer.decompose(*completed),
    }


def write():
    runs, ray = saved_runs(), explorer.example("rank-7")
    for name, result in runs.items():
        explorer.save_run(result, HERE / f"run-v2-{name}.npz")
    explorer.find_measure(ray.matrix, ray.cone).certificate.save(HERE / "certificate-v1.json")
    record.printed("atlas", "--n", 4, "--d", 2, "--out", HERE / "atlas-v1.json")
    tables = {
        "links": {link: opened(link) for link in LINKS},
        "saved": {name: record.answer(result) for name, result in runs.items()},
        "signatures": signatures(),
        "flags": flags(),
        "keys": keys(),
    }
    record.write_tables(tables, HERE)


if __name__ == "__main__":
    write()
