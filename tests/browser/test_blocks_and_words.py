import json

import numpy as np
import pytest
from playwright.sync_api import expect

import explorer


def test_the_cliques_show_each_rays_point(visit):
    tab = visit("?example=chain&step=1")
    tab.sees("a point ray of rank 4")
    np.testing.assert_allclose(
        np.abs(tab.drawn("plane", "ray")["y"]), [0.8, 1.1, 0.6, 1, 0.7], atol=1e-3
    )
    assert len(tab.drawn("plane", "links")["x0"]) == 4
    tab.press("Run to end")
    tab.sees("X splits into 4 point rays, and in no other way")
    expect(tab.page.get_by_text("high-rank ray").locator("visible=true")).to_have_count(0)


@pytest.mark.parametrize(
    ("name", "found", "picture"),
    [("chain", "4 points", "The cliques"), ("chsh", "2 states", "The operators of M₁")],
)
def test_a_file_is_uploaded_stepped_saved_and_reopened(visit, tmp_path, name, found, picture):
    example = explorer.example(name)
    cone, matrix = example.cone, example.matrix
    if name == "chsh":
        content = {"matrix": matrix.tolist(), "words": cone.labels, "relations": cone.relations}
    else:
        pairs = zip(cone.blocks_of(matrix), cone.blocks, strict=True)
        content = {
            "blocks": [{"matrix": m.tolist(), "monomials": rows.tolist()} for m, rows in pairs]
        }
    (tmp_path / "own.json").write_text(json.dumps(content))
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "own.json")
    expect(tab.shown(".points")).to_contain_text(found)
    tab.sees(f"Step 0 of {found[0]}")
    tab.press("Step")
    tab.sees(f"Step 1 of {found[0]}")
    tab.sees(picture)
    with tab.page.expect_download() as download:
        tab.press("Run (.npz)")
    download.value.save_as(tmp_path / "run.npz")
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "run.npz")
    tab.sees("is a saved run, verified again")
    tab.sees("and in no other way")
