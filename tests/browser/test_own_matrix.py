import json

import numpy as np
from playwright.sync_api import expect

import explorer
from tests import oracles
from tests.browser.driver import ROOT
from tests.browser.test_decompose import CONE, shows_step

#: Whether so many eigenvalues of the spectrum are drawn above the band that counts as 0.
ABOVE_THE_CUT = """(rank) => {
  const cut = layer("Spectrum", "cut")?.y0[0]
  return layer("Spectrum", "before")?.y.filter((value) => value > cut).length == rank
}"""


def upload(tab, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    tab.page.locator("input[type=file]").set_input_files(file)


def test_upload_paste_a_bad_upload_download_and_reopen(visit, tmp_path):
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(ROOT / "assets" / "five-atoms-matlab.txt")
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 5 atoms")
    tab.sees("Monomial order: paper")
    tab.slide("rank-slider", 0.34)
    tab.until(ABOVE_THE_CUT, 4)
    tab.press("Cut by the noise")
    tab.until(ABOVE_THE_CUT, 5)
    upload(tab, "<b>bad<b>.csv", b"1,2,3,4\n2,<img src=x>,6,7\n3,6,9,8\n1,1,1,1")
    expect(tab.shown(".error")).to_contain_text(
        "'<b>bad<b>.csv' was not used, and the earlier run stays on screen. In line 2, column 2: "
        "'<img src=x>'"
    )
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 5 atoms")
    atoms = np.loadtxt(tab.download("Atoms (.csv)", tmp_path), delimiter=",", skiprows=1)
    np.testing.assert_allclose(np.sort(atoms[:, 3]), [0.1, 0.15, 0.2, 0.25, 0.3], atol=1e-3)
    saved = tab.download("Run (.npz)", tmp_path)
    tab.press("Paste")
    tab.field("Pasted matrix").fill("array([[2., 0., 2.],\n [0., 2., 0.],\n [2., 0., 2.]])")
    tab.press("Decompose pasted text")
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 2 atoms")
    expect(tab.shown(".error")).to_have_count(0)
    upload(tab, "run.npz", saved.read_bytes())
    tab.sees("is a saved run")
    tab.press("Step")
    shows_step(tab, explorer.load_run(saved).steps[0], 5)


def test_an_order_is_named_and_a_lower_degree_suggested(visit, tmp_path):
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(ROOT / "assets" / "five-atoms-yalmip.csv")
    expect(tab.shown(".error")).to_contain_text("fits the order yalmip")
    assert "--" not in tab.shown(".error").text_content()
    tab.press("Read it in the order yalmip")
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 5 atoms")
    matrix = explorer.MomentCone(n=1, d=3).matrix([[-0.5], [0.7]]) + np.diag([0, 0, 0, 5])
    upload(tab, "top.txt", str(matrix.tolist()).encode())
    expect(tab.shown(".points")).to_contain_text("2 points, from the moments up to degree 4")
    expect(tab.shown(".found")).to_contain_text("0.7000")
    tab.sees("their rays are not these points")
    tab.press("Use that block")
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 2 atoms add")


def test_a_partial_basis_leads_with_its_points_and_steps(visit):
    cone = explorer.MonomialCone([[0, 0], [1, 0], [0, 1], [2, 0], [1, 1]])
    matrix = cone.matrix([[0.5, -2], [-1, 0.25]])
    content = {"monomials": ["1", "u", "v", "u^2", "u*v"], "matrix": matrix.tolist()}
    tab = visit()
    upload(tab, "newton.json", json.dumps(content).encode())
    expect(tab.shown(".found th")).to_have_text(["Weight", "u", "v"])
    expect(tab.shown(".found")).to_contain_text("0.25000")
    tab.press("Run to end")
    tab.sees("Step 2 of 2")


def test_an_unclear_variable_is_offered_as_a_button(visit, tmp_path):
    np.savez(tmp_path / "two.npz", first=np.eye(3), second=oracles.planted_matrix(CONE, 3)[0])
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "two.npz")
    tab.press("Use second")
    tab.sees("Using the variable 'second'")


def test_a_reload_says_that_the_upload_is_gone(visit):
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(ROOT / "assets" / "five-atoms-matlab.txt")
    tab.until("location.search.includes('own=1')")
    tab.page.reload()
    expect(tab.shown(".error")).to_contain_text("Upload it again")


def test_a_file_larger_than_a_websocket_message(visit, tmp_path):
    np.savez(
        tmp_path / "big.npz", matrix=oracles.planted_matrix(CONE, 3)[0], other=np.zeros(3_200_000)
    )
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "big.npz")
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 3 atoms")


def test_a_list_of_moments_is_asked_about_a_set_and_an_impossible_one_gets_its_square(
    visit, tmp_path
):
    tab = visit()
    upload(tab, "sizes.txt", b"1 1 2 3")
    expect(tab.shown(".points")).to_contain_text("2 points, from the moments up to degree 3")
    expect(tab.field("Where its atoms may lie")).to_have_count(0)
    tab.press("Is X from a measure?")
    expect(tab.shown(".finding")).to_contain_text("A measure")
    tab.field("Where its atoms may lie").fill("x >= 0")
    tab.press("Is X from a measure?")
    expect(tab.shown(".finding")).to_contain_text(
        "No measure on the set: x, times the square of x − 2"
    )
    assert json.loads(tab.download("Proof (.json)", tmp_path).read_text())["version"] == 2
    tab.field("Where its atoms may lie").fill("-1 <= x <= 2")
    tab.press("Is X from a measure?")
    expect(tab.shown(".finding")).to_contain_text("A measure on the set: 2 atoms")
    upload(tab, "negative.txt", b"1 1 0.9")
    tab.sees("No measure: the square of x − 1 is nonnegative")
    tab.sees("the earlier run stays on screen")
