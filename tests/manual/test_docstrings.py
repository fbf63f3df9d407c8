"""Each public function documents its arguments and result, and has an example that holds."""

import doctest
import inspect
import re

import numpy as np
import panel as pn
import pytest

import explorer
from explorer import plots, ui
from tests.manual.public import CALLABLES

DOCUMENTED = CALLABLES | {
    "MomentCone.matrix": explorer.MomentCone.matrix,
    "MomentCone.sample": explorer.MomentCone.sample,
}


def section(text, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?)+)", text, re.MULTILINE)
    return found[1] if found else ""


@pytest.mark.parametrize("name", DOCUMENTED)
def test_it_names_its_arguments_and_its_result(name):
    text, signature = inspect.getdoc(DOCUMENTED[name]), inspect.signature(DOCUMENTED[name])
    named = ", ".join(re.findall(r"^    (\w[\w, ]*):", section(text, "Args"), re.MULTILINE))
    assert named == ", ".join(argument for argument in signature.parameters if argument != "self")
    assert bool(section(text, "Returns")) == (signature.return_annotation is not None)


@pytest.mark.slow
@pytest.mark.parametrize("name", DOCUMENTED)
def test_its_example_prints_what_it_says(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, report = {"np": np, "explorer": explorer, "plots": plots, "ui": ui}, []
    text = inspect.getdoc(DOCUMENTED[name])
    example = doctest.DocTestParser().get_doctest(text, names, name, None, 0)
    with pn.config.set(inline=pn.config.inline):
        doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert any(f"{name.rpartition('.')[2]}(" in line.source for line in example.examples)
    assert not report, "".join(report)
