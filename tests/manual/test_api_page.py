"""docs/api.md agrees with the code."""

import argparse
import inspect
import re
import typing
from operator import attrgetter

import pytest

import explorer
from explorer.cli.dispatch import COMMANDS
from explorer.engine.summary import HEADLINES
from explorer.geometry.example import TITLES
from explorer.questions.extraction.routes import ROUTES
from tests.manual import pages
from tests.manual.public import CALLABLES

PAGE = (pages.ROOT / "docs" / "api.md").read_text(encoding="utf-8")

#: For each class, the two cells of each row of its table.
TABLES = {
    name: re.findall(r"^\| (.*?) \| (.*) \|$", rows, re.MULTILINE)
    for name, rows in re.findall(r"^\| `(\w+)` \| Meaning \|\n.*\n((?:\|.*\n)+)", PAGE, re.M)
}


def quoted(text):
    return re.findall("`(.*?)`", text)


@pytest.fixture(scope="module")
def instances():
    cube, chsh, chain = map(explorer.example, ("cube", "chsh", "chain"))
    result = explorer.decompose(cube.matrix, cube.cone)
    found = [
        *(cube, cube.cone, chsh.cone, chain.cone, result, result.steps[0]),
        explorer.thresholds(cube.cone),
        explorer.minimal_face(cube.matrix, cube.cone),
        explorer.Spectrahedron("[[1, x], [x, 1]]"),
        explorer.extract(cube.matrix, cube.cone),
        explorer.extract_operators(chsh.matrix, chsh.cone),
        explorer.minimize("x^2"),
        explorer.signed_atoms(cube.matrix, cube.cone),
        explorer.find_measure(cube.matrix, cube.cone),
        explorer.stored_study(n=3, d=2),
        explorer.DecompositionModel(),
        explorer.SweepModel(),
    ]
    return {type(instance).__name__: instance for instance in found}


def written(name):
    signature = inspect.signature(CALLABLES[name])
    bare = [given.replace(annotation=given.empty) for given in signature.parameters.values()]
    return name + str(inspect.Signature(bare)).replace("'", '"').replace("<factory>", "...")


def test_every_public_callable_stands_there_with_its_signature():
    listed = re.sub(r"\n +", " ", "".join(pages.blocks("python signatures"))).splitlines()
    models = {"DecompositionModel", "SweepModel"}  # Their tables list their parameters.
    assert sorted(filter(None, listed)) == sorted(map(written, CALLABLES.keys() - models))


def test_every_member_exists_and_takes_those_arguments(instances):
    assert TABLES.keys() == instances.keys()
    for owner, rows in TABLES.items():
        for member in (member for names, _ in rows for member in quoted(names)):
            name, called, arguments = member.rstrip(")").partition("(")
            value = attrgetter(name)(instances[owner])
            assert inspect.ismethod(value) == bool(called), (owner, member)
            if called:
                named = re.findall(r"\w+", arguments)
                assert list(inspect.signature(value).parameters)[: len(named)] == named, member


def values_of(owner, member):
    (meaning,) = (meaning for names, meaning in TABLES[owner] if member in quoted(names))
    return set(quoted(meaning))


@pytest.mark.parametrize(
    ("owner", "member"),
    [
        ("Extraction", "route"),
        ("Extraction", "verdict"),
        ("Operators", "verdict"),
        ("Minimum", "status"),
        ("Finding", "verdict"),
    ],
)
def test_it_lists_the_values_that_the_field_declares(instances, owner, member):
    declared = typing.get_args(type(instances[owner]).__annotations__[member])
    assert values_of(owner, member) == set(declared) - {""}


def test_it_lists_the_rows_of_the_codes_own_tables():
    assert values_of("Decomposition", "verdict") == HEADLINES.keys()
    assert values_of("Extraction", "route") >= ROUTES.keys()
    assert set(quoted(re.search(r"The examples are (.*?)\.", PAGE, re.DOTALL)[1])) == TITLES.keys()


@pytest.mark.parametrize("command", COMMANDS, ids=lambda module: module.__name__.split(".")[-1])
def test_it_lists_each_flag_of_a_command(command):
    (usage,) = pages.blocks("usage")
    line = re.search(rf"moment-explorer {command.__name__.split('.')[-1]} .*", usage)[0]
    for group, flags in re.findall(r"^([A-Z]+): (.*)", usage, re.MULTILINE):
        line = line.replace(f"[{group}]", flags)
    command.add_arguments(parser := argparse.ArgumentParser(add_help=False))
    assert set(re.findall(r"--[\w-]+", line)) == set(parser._option_string_actions)
