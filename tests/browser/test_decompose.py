import re

import numpy as np
import pytest
from playwright.sync_api import expect

import explorer
from tests import oracles

CONE = explorer.MomentCone(n=3, d=2)
STEPS = explorer.decompose(oracles.planted_matrix(CONE, 10)[0], CONE).steps
TEN = "?n=3&d=2&s=10"


def shows_step(tab, step, total):
    tab.sees(f"Step {step.k} of {total}")
    for name in ("face_rank", "face_dim", "ray_rank"):
        tab.reads(name, getattr(step, name))
    tab.reads("t", f"{step.t:.4g}")
    tab.until("rank => drawn('bars', 'falling').y1.length == rank", step.face_rank)


def test_the_first_screen_explains_itself_and_leads_on(visit):
    tab = visit(size=(1366, 768))
    tab.sees("X is the moment matrix of some weighted points")
    expect(tab.page.get_by_text("rows are monomials in 2 variables")).to_be_in_viewport()
    assert len(tab.drawn("plane", "planted")["x"]) == 4
    tab.press("Go past the transition")
    tab.reads("ray_rank", 7)
    expect(tab.shown(".tile.high")).to_contain_text("rank 7")
    for selector in (
        ".counter",
        ".readouts",
        ".verdict",
        ".t-slider",
        ".sum",
        ".algorithm",
        "[data-part=spectrum]",
    ):
        expect(tab.shown(selector)).to_be_in_viewport(ratio=1)
    tab.press("Start the lessons")
    expect(tab.shown("h2")).to_have_text("Why split a matrix?")


def test_stepping_scrubbing_and_changing_s(visit):
    tab, other = visit(TEN), visit(TEN)
    tab.sees("Step 0 of 5")
    for step in STEPS[:2]:
        tab.press("Step")
        shows_step(tab, step, 5)
    expect(tab.shown(".readouts")).to_contain_text("9 → 8")
    tab.press("Back")
    shows_step(tab, STEPS[0], 5)
    tab.slide("scrubber", 0.8)
    shows_step(tab, STEPS[3], 5)
    tab.sees("the face of X₄")
    tab.shown("[data-step='2']").click()
    shows_step(tab, STEPS[1], 5)
    tab.unfold_details()
    tab.shown("tr[data-value='3']").click()
    shows_step(tab, STEPS[2], 5)
    tab.until(
        "v => Math.abs(layer('Spectrum', 'before')?.y[0] / v - 1) < 1e-4", STEPS[2].spectrum[0]
    )
    tab.press("Run to end")
    tab.reads("ray_rank", 6)
    expect(tab.shown(".verdict")).to_contain_text("High-rank rays")
    tab.enter("s", 4)
    expect(tab.shown(".verdict.recovered")).to_contain_text("Unique atoms")
    tab.press("Reset")
    tab.reads("face_dim", 4)
    tab.press("Play")
    shows_step(tab, explorer.decompose(oracles.planted_matrix(CONE, 4)[0], CONE).steps[-1], 4)
    other.sees("Step 0 of 5")


def test_stepping_needs_no_server_and_plays_three_beats(visit, server):
    tab = visit(TEN + "&step=5", moving=True)
    for k in range(4, -1, -1):
        tab.press("Back")
        tab.sees(f"face of X{'₀₁₂₃₄'[max(k, 1)]}")
    server[1].suspend()
    try:
        tab.page.evaluate("""() => { window.lit = []
            const watch = () => (lit.push(deep('.lit').dataset.beat), requestAnimationFrame(watch))
            watch() }""")
        tab.press("Step")
        shows_step(tab, STEPS[0], 5)
        tab.until("[...new Set(lit)].join() == '0,1,2,3'")
        tab.slide("scrubber", 0.8)
        shows_step(tab, STEPS[3], 5)
    finally:
        server[1].resume()
    tab.until("location.search.includes('step=4')")


def test_keys_work_outside_text_fields_and_in_the_presenter_view(visit):
    tab = visit(TEN)
    press = tab.page.keyboard.press
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft"):
        press(key)
    shows_step(tab, STEPS[0], 5)
    tab.field("Seed").click()
    press("ArrowRight")
    tab.sees("Step 1 of 5")
    tab.press("Present")
    assert tab.shown(".stage[tabindex]").bounding_box() == {
        "x": 0,
        "y": 0,
        "width": 1440,
        "height": 900,
    }
    press(" ")
    tab.sees("Step 5 of 5")
    press("Escape")
    assert tab.shown(".stage[tabindex]").bounding_box()["width"] < 1440


def test_axis_names_do_not_outlive_their_plot(visit):
    tab = visit(TEN)
    tab.unfold_details()
    labels = """views((m, v) => m === plot('Atoms')?.model.below[0])[0]
        ?.compute_labels([0, 1]).items.map((box) => box.text).join()"""
    tab.until(f"{labels} == 'x,y'")
    tab.enter("n", 1)
    tab.until(f"{labels} == '0,1'")


def test_a_bad_size_is_refused_and_the_state_stays(visit):
    tab = visit("?step=2")
    for value, cause in ((400, "Too large"), (0, "n must be")):
        tab.enter("n", value)
        expect(tab.shown(".error")).to_contain_text(cause)
        expect(tab.field("n")).to_have_value("3")
        shows_step(tab, STEPS[1], 5)


def test_a_slow_run_streams_and_cancels_while_another_tab_works(visit):
    other, tab = visit(), visit("?n=12&s=91")
    tab.sees("Step 0 of 1 so far")
    other.press("Step")
    other.until("location.search.includes('step=1')")
    tab.press("Cancel")
    tab.sees("(cancelled)")
    tab.reads("face_dim", 1820)


def test_a_long_run_gets_its_stills_as_they_are_needed(visit):
    tab = visit("?n=14&s=60&rule=atoms&picture=plane")
    tab.press("Run to end")
    tab.reads("face_rank", 1)
    tab.sees("50 earlier")
    tab.page.get_by_label("Up").select_option("x₅")
    tab.until("picture('plane').chart.y.label == 'x₅'")


def test_the_t_slider_moves_the_point_and_an_eigenvalue_evenly(visit):
    tab = visit("?example=disc&step=1")
    slider, bars = tab.shown(".t-slider"), tab.shown("[data-layer=falling]").locator("rect")
    whole = float(bars.first.get_attribute("height"))
    for share in (0.25, 0.5, 0.75):
        slider.fill(str(share))
        assert float(bars.last.get_attribute("height")) == pytest.approx(
            (1 - share) * whole, abs=0.2
        )
        label = tab.shown(".slide span").text_content()
        t, most = map(float, re.findall(r"[\d.]+", label))
        assert t == pytest.approx(share * most, rel=1e-3)
        assert slider.get_attribute("aria-valuetext") == label
        expect(tab.shown("[data-layer=moving] circle")).to_have_count(1)
    rim = tab.drawn("section", "rim")
    tab.page.mouse.move(*tab.spot("section", rim["x"][60], rim["y"][60]))
    tab.sees("boundary: rank 1")
    tab.press("New objective")
    expect(tab.page.locator("[data-layer=chord]")).to_have_count(1)


def test_a_clicked_corner_becomes_the_next_ray_and_the_link_restores_it(visit):
    example = explorer.example("beyond-flat")
    plain = explorer.decompose(example.matrix, example.cone).steps

    def letter(step):
        point = step.ray[0, 1:3] / step.ray[0, 0]
        return "abcdefg"[np.linalg.norm(example.planted.points - point, axis=1).argmin()]

    tab = visit("?example=beyond-flat&theme=dark")
    tab.sees("Step 0 of 7")
    marks = tab.drawn("section", "marks")
    second = (set(plain[1].corners) - set(plain[2].corners)).pop()
    index, name = marks["corner"].index(second), letter(plain[1])
    tab.page.mouse.click(*tab.spot("section", marks["x"][index], marks["y"][index]))
    tab.sees("You chose an atom")
    tab.reads("t", f"{plain[1].t:.4g}")
    expect(tab.shown(".stage[tabindex]").get_by_text(f"M₁ = {name}")).to_have_count(2)
    expect(tab.shown(".tile.current")).to_contain_text(f"({name})")
    last = plain[-1].corners[0]
    tab.press(letter(plain[-1]))
    tab.reads("t", f"{plain[-1].t:.4g}")
    tab.press("3-D")
    tab.until("location.search.includes('view=3d')")
    assert tab.query["choices"] == f"1c{second}_2c{last}"
    again = visit(tab.page.evaluate("location.search"))
    again.sees("Step 2 of 7")
    again.reads("t", f"{plain[-1].t:.4g}")
    expect(again.shown(".solid-figure canvas")).to_be_visible()
    assert again.query == tab.query


def test_a_new_objective_branches_the_run(visit):
    tab = visit("?step=2")
    tab.sees("Step 2 of 5")
    tab.press("New objective")
    choices = {2: explorer.Choice("objective", 1)}
    steps = explorer.decompose(oracles.planted_matrix(CONE, 10)[0], CONE, choices=choices).steps
    shows_step(tab, steps[1], len(steps))


def test_a_drag_deforms_the_face_under_the_hand_and_keeps_the_step(visit):
    tab = visit("?example=atoms&d=2&atoms=-0.8_0_1~0_0_1~0.8_0_1&step=1")
    tab.reads("face_dim", 5)
    tab.page.mouse.move(*tab.spot("plane", 0, 0))
    tab.page.mouse.down()
    tab.page.mouse.move(*tab.spot("plane", 0, 0.7), steps=8)
    tab.until("Math.abs(Math.max(...drawn('plane', 'face').y) - 0.7) < 0.02")
    tab.page.mouse.up()
    tab.reads("face_dim", 3)
    tab.sees("Step 1 of 3")
    tab.page.mouse.click(*tab.spot("plane", 0.3, -0.8))
    tab.sees("Step 1 of 4")
    tab.until("location.search.split('~').length == 4")
    for left in (3, 2, 1, 0):
        tab.press("Delete atom")
        tab.sees(f"of {left}")
    tab.press("Add atom")
    tab.sees("of 1")


def test_other_atoms_than_the_planted_are_no_success(visit):
    verdict = visit("?example=line&step=3").shown(".verdict.missed")
    expect(verdict).to_contain_text("They are not the atoms that X was built from")
    assert "may still be unique" not in verdict.text_content()


def test_bad_values_in_a_link_get_a_message_and_stay_text(visit):
    tab = visit("?s=<img src=x onerror=alert(1)>&rule=best&page=nowhere&theme=pink&seed=2&step=1")
    for part in ("<img src=x", "rule='best'", "page='nowhere'", "theme='pink'"):
        expect(tab.shown(".error")).to_contain_text(part)
    assert tab.query["seed"] == "2" and not tab.page.locator("img[src=x]").count()
    expect(visit("?n=0").shown(".error")).to_contain_text("n must be")


def test_the_exported_page_steps_offline(visit, tmp_path):
    path = visit(TEN).download("Page (.html)", tmp_path)
    tab = visit(url=path.as_uri(), offline=True)
    tab.sees("Step 0 of 5")
    before = [tab.drawn(part, "face") for part in ("plane", "section")]
    for _ in range(4):
        tab.press("Step")
    shows_step(tab, STEPS[3], 5)
    assert all(tab.drawn(part, "face") not in before for part in ("plane", "section"))
    expect(tab.shown(".tile")).to_have_count(6)
    assert np.isfinite(tab.drawn("plane", "face")["x"]).all()


def test_the_table_of_steps_shows_all_its_columns_on_a_laptop(visit):
    tab = visit("?example=cube", size=(1366, 768))
    tab.unfold_details()
    box = tab.shown(".scroll:has(tr[data-value])")
    expect(box).to_contain_text("Retries")
    assert box.evaluate("el => el.scrollWidth <= el.clientWidth")
