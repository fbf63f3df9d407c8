"""Every figure saves as an SVG file that stands by itself."""

from urllib.parse import urlencode

import pytest
from defusedxml import ElementTree

SVG = "{http://www.w3.org/2000/svg}"


def saved(tab, folder, part=None, title=None):
    """The words of the file, and how many shapes it has."""
    with tab.page.expect_download() as started:
        if part:
            tab.shown(f"[data-part={part}]").hover()
            tab.shown(f"[data-part={part}] > .save").click()
        else:
            tab.page.get_by_label(f"Save as SVG: {title}").locator("visible=true").click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    root = ElementTree.parse(path).getroot()
    words = " ".join("".join(text.itertext()) for text in root.iter(f"{SVG}text"))
    shapes = sum(1 for tag in ("path", "circle", "rect", "image") for _ in root.iter(SVG + tag))
    assert "undefined" not in path.read_text() and "NaN" not in words and "Drag" not in words
    return words, shapes


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        (
            "?n=2&d=3&s=5&step=2&theme=dark",
            {
                "plane": ["The atoms' plane", "kernel's curves", "0.5"],
                "section": ["face of X₂", "objective"],
                "spectrum": ["Spectrum", "eigenvalue", "index", "λ₄ reaches 0"],
                "bars": ["Share of X₂ left"],
                "sum": ["t₁M₁", "t₂M₂", "X₃"],
            },
        ),
        ("?example=elliptope&view=3d&step=1", {"section": ["The face of X₁", "M₁"]}),
        (
            "?n=4&d=2&s=13&step=2",
            {"cells": ["basis"], "ray": ["t₂M₂"], "angles": ["sine"], "ranks": ["Pataki"]},
        ),
        (
            "?" + urlencode({"lmi": "[1 a b; a 1 c; b c 1]", "step": 1}),
            {"body": ["The spectrahedron", "corner", "M₁"], "sphere": ["rank 1: 85%"]},
        ),
    ],
)
def test_each_picture_of_the_stage_is_saved_with_its_words(visit, tmp_path, query, expected):
    tab = visit(query)
    if "sphere" in expected:
        tab.reads("share_1", "85%")
    for part, phrases in expected.items():
        words, shapes = saved(tab, tmp_path, part)
        assert shapes > 2 and [phrase for phrase in phrases if phrase not in words] == [], words


def test_a_plot_of_trials_and_the_grid_are_saved(visit, tmp_path):
    tab = visit("?page=transition")
    words, _ = saved(tab, tmp_path, title="Recovery rate")
    assert all(part in words for part in ("Recovery rate", "atoms s", "100%", "Random objective"))
    words, _ = saved(tab, tmp_path, title="The transition in all 12 of the paper's cones")
    assert "n=10, d=2" in words and "n=5, d=3" in words
    words, _ = saved(visit("?page=ranks"), tmp_path, title="Rank against seed")
    assert "high-rank ray" in words  # Its key stands beside another plot on the page.
