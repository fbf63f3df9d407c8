import json

import numpy as np
from playwright.sync_api import expect

import explorer
from tests import oracles
from tests.browser.driver import ROOT

CONE = explorer.MomentCone(n=3, d=2)
STEPS = explorer.decompose(oracles.planted_matrix(CONE, 10)[0], CONE).steps


def shows_step(tab, step, total):
    tab.sees(f"Step {step.k} of {total}")
    for name in ("face_rank", "face_dim", "ray_rank"):
        tab.reads(name, getattr(step, name))
    tab.reads("t", f"{step.t:.4g}")
    tab.until("v => Math.abs(layer('Spectrum', 'before').y[0] / v - 1) < 1e-4", step.spectrum[0])


def test_stepping_scrubbing_and_changing_s(visit):
    tab, other = visit(), visit()
    tab.sees("Step 0 of 5")
    for step in STEPS[:2]:
        tab.press("Step")
        shows_step(tab, step, 5)
    tab.press("Back")
    shows_step(tab, STEPS[0], 5)
    tab.slide("scrubber", 0.8)
    shows_step(tab, STEPS[3], 5)
    tab.sees("The face of X₄")
    tab.shown("tr[data-value='3']").click()
    shows_step(tab, STEPS[2], 5)
    tab.press("Run to end")
    tab.reads("ray_rank", 6)
    expect(tab.shown(".verdict")).to_contain_text("High-rank rays")
    tab.enter("s", 4)
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms")
    tab.press("Reset")
    tab.reads("face_dim", 4)
    tab.press("Play")
    shows_step(tab, explorer.decompose(oracles.planted_matrix(CONE, 4)[0], CONE).steps[-1], 4)
    other.sees("Step 0 of 5")
    other.reads("face_rank", 10)


def test_axis_names_do_not_outlive_their_plot(visit):
    tab = visit()
    labels = """views((m, v) => m === plot('Atoms')?.model.below[0])[0]
        ?.compute_labels([0, 1]).items.map((box) => box.text).join()"""
    tab.until(f"{labels} == 'x,y'")
    tab.enter("n", 2)
    tab.until(f"{labels} == '0,1'")


def test_a_size_too_large_is_refused_and_the_state_stays(visit):
    tab = visit("?step=2")
    tab.enter("n", 400)
    expect(tab.shown(".error")).to_contain_text("Too large")
    expect(tab.field("n")).to_have_value("3")
    shows_step(tab, STEPS[1], 5)


def test_a_slow_run_streams_and_cancels_while_another_tab_works(visit):
    other, tab = visit(), visit("?n=12&s=91")
    tab.sees("Step 0 of 1 so far")
    other.press("Step")
    other.sees("Step 1 of 5")
    tab.press("Cancel")
    tab.sees("(cancelled)")
    tab.reads("face_dim", 1820)


def test_the_t_slider_moves_the_point_and_the_spectrum(visit):
    tab = visit("?example=disc&step=1")
    tab.until("layer('Spectrum', 'after').y[1] < 1e-12")
    tab.slide("t-slider", 0.5)
    tab.until("layer('The face', 'moving').x.length == 1 && layer('Spectrum', 'after').y[1] > 0.1")
    rim = tab.layer("The face", "rim")
    tab.page.mouse.move(*tab.pixel("The face", rim["x"][60], rim["y"][60]))
    tab.sees("boundary: rank 1")
    tab.sees("The whole face")


def test_a_clicked_corner_becomes_the_next_ray_and_the_link_restores_it(visit):
    example = explorer.example("beyond-flat")
    plain = explorer.decompose(example.matrix, example.cone).steps
    tab = visit("?example=beyond-flat&theme=dark")
    marks = tab.layer("The face", "marks")
    second = (set(plain[1].corners) - set(plain[2].corners)).pop()
    index = marks["corner"].index(second)
    tab.click_at("The face", marks["x"][index], marks["y"][index])
    tab.sees("You chose an atom")
    tab.reads("t", f"{plain[1].t:.4g}")
    last = plain[-1].corners[0]
    tab.shown(f"button[data-value='{last}']").click()
    tab.reads("t", f"{plain[-1].t:.4g}")
    tab.press("3-D")
    tab.until("location.search.includes('view=3d')")
    assert tab.query["choices"] == f"1c{second}_2c{last}"
    again = visit(tab.page.evaluate("location.search"))
    again.sees("Step 2 of 7")
    again.reads("t", f"{plain[-1].t:.4g}")
    expect(again.shown(".solid-figure canvas").first).to_be_visible()
    assert again.query == tab.query


def test_a_new_objective_branches_the_run(visit):
    tab = visit("?step=2")
    tab.press("New objective")
    choices = {2: explorer.Choice("objective", 1)}
    steps = explorer.decompose(oracles.planted_matrix(CONE, 10)[0], CONE, choices=choices).steps
    shows_step(tab, steps[1], len(steps))


def test_atoms_are_dragged_added_and_deleted(visit):
    tab = visit("?example=atoms&d=2&atoms=-0.8_0_1~0_0_1~0.8_0_1&step=3")
    tab.sees("Rank 3, face dimension 5")
    start, end = tab.pixel("Atoms", 0, 0), tab.pixel("Atoms", 0, 0.7)
    tab.page.mouse.move(*start)
    tab.page.mouse.down()
    tab.page.mouse.move(*end, steps=8)
    tab.page.mouse.up()
    tab.sees("Rank 3, face dimension 3. Unique atoms")
    tab.until("layer('Atoms', 'recovered').y.some((y) => Math.abs(y - 0.7) < 0.15)")
    tab.click_at("Atoms", 0.3, -0.8)
    tab.sees("Rank 4, face dimension 4")
    tab.until("location.search.split('~').length == 4")
    tab.press("Delete atom")
    tab.sees("Rank 3, face dimension 3")


def test_bad_values_in_a_link_get_a_message_and_stay_text(visit):
    tab = visit("?s=<img src=x onerror=alert(1)>&rule=best&page=nowhere&theme=pink&seed=2&step=1")
    for part in ("<img src=x", "rule='best'", "page='nowhere'", "theme='pink'"):
        expect(tab.shown(".error")).to_contain_text(part)
    assert tab.query["seed"] == "2" and not tab.page.locator("img").count()
    expect(visit("?n=0").shown(".error")).to_contain_text("n must be")


def test_the_exported_page_steps_offline(visit, tmp_path):
    path = visit().download("Page (.html)", tmp_path)
    tab = visit(url=path.as_uri(), offline=True)
    tab.sees("Step 1 of 5")
    before = tab.layer("The face", "face")
    for _ in range(3):
        tab.press("Step")
    shows_step(tab, STEPS[3], 5)
    assert tab.layer("The face", "face") != before
    tab.press("Back")
    shows_step(tab, STEPS[2], 5)


def upload(tab, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    tab.page.locator("input[type=file]").set_input_files(file)


def test_upload_paste_a_bad_upload_download_and_reopen(visit, tmp_path):
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(ROOT / "assets" / "five-atoms-matlab.txt")
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 5 atoms")
    tab.sees("Monomial order: paper")
    tab.slide("rank-slider", 0.34)
    tab.sees("rank cut (4)")
    tab.press("Cut by the noise")
    tab.sees("rank cut (5)")
    upload(tab, "<b>bad<b>.csv", b"1,2,3,4\n2,<img src=x>,6,7\n3,6,9,8\n1,1,1,1")
    expect(tab.shown(".error")).to_contain_text(
        "'<b>bad<b>.csv' was not used. In line 2, column 2: '<img src=x>'"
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
    tab.press("▸ Shape and order")
    tab.field("Monomial order").select_option("yalmip")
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


def test_a_file_larger_than_a_websocket_message(visit, tmp_path):
    np.savez(
        tmp_path / "big.npz", matrix=oracles.planted_matrix(CONE, 3)[0], other=np.zeros(3_200_000)
    )
    tab = visit()
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "big.npz")
    expect(tab.shown(".verdict")).to_contain_text("Unique atoms: 3 atoms")
