"""Each page runs as written, and its links lead somewhere."""

import re
import subprocess
import sys
import tomllib
from urllib.parse import parse_qsl, unquote, urlsplit

import pytest
import yaml

from explorer.ui.app import App
from tests.manual import pages
from tests.manual.pages import APP, PAGES, ROOT

RUN = {"python", "console"}
WORKED = [page for page in PAGES if RUN & {example.kind for example in pages.examples(page)}]
LINKS = [(page, address) for page in PAGES for address, _ in pages.links(page)]


def run_alone(page, folder):
    command = [sys.executable, pages.__file__, page]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.parametrize("page", WORKED, ids=lambda page: page.stem)
def test_a_page_prints_what_it_says_in_a_fresh_interpreter(page, tmp_path):
    done = run_alone(page, tmp_path)
    assert done.returncode == 0 and not done.stderr, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "```python\nprint(1.5)\n```\n\n```text\n1.6\n```\n",
        "```python\nprint(1e-9)\n```\n\n```text\n1e-15\n```\n",
        "```python\nprint('not shown')\n```\n",
        "```python\nx = 1\n```\n\n![Nothing](picture.png)\n",
        "```console\n$ echo a\na\n$ echo b\nc\n```\n",
        "```console\n$ false\n```\n",
    ],
)
def test_a_page_that_is_wrong_fails(text, tmp_path):
    (tmp_path / "page.md").write_text(text)
    assert "AssertionError: page.md:1" in run_alone(tmp_path / "page.md", tmp_path).stderr


def test_every_block_is_of_a_kind_that_some_test_checks():
    kinds = {example.kind for page in PAGES for example in pages.examples(page)}
    assert kinds == RUN | {"sh", "python signatures", "usage"}


@pytest.mark.parametrize("name", ["matrices", "moments", "problems", "cones", "sweeps"])
def test_a_task_page_opens_with_a_worked_example(name):
    first = pages.examples(ROOT / "docs" / f"{name}.md")[0]
    assert first.kind in RUN and first.line < 12


def anchors(page):
    found = pages.tokens(page)
    titles = [found[j + 1].content for j, token in enumerate(found) if token.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_to_files_and_headings_and_nothing_is_left_out():
    reached = set()
    for page, address in LINKS:
        if not address.startswith(APP):
            name, _, anchor = unquote(address).partition("#")
            reached.add(target := (page.parent / name).resolve() if name else page)
            assert target.is_file(), (page.name, address)
            assert not anchor or anchor in anchors(target), (page.name, address)
    assert reached >= {*PAGES[1:], *(ROOT / "docs" / "pictures").iterdir()}


@pytest.mark.slow
@pytest.mark.parametrize("link", sorted({link for _, link in LINKS if link.startswith(APP)}))
def test_a_link_into_the_app_is_understood_whole(link):
    query = dict(parse_qsl(urlsplit(link).query))
    app = App(query)
    try:
        app._model.runner.wait(60)
        app._write_link()
        assert query.items() <= dict(parse_qsl(app._header.search[1:])).items()
    finally:
        app._session.close()


def test_the_citation_has_this_version_and_the_paper():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
    (paper,) = citation["references"]
    assert paper["title"] in " ".join(PAGES[0].read_text(encoding="utf-8").split())
