"""The HoloViews spectrum on the first screen."""

import numpy as np
from playwright.sync_api import expect

import explorer
from tests import oracles

CONE = explorer.MomentCone(n=3, d=2)
MATRIX = oracles.planted_matrix(CONE, 10)[0]
STEPS = explorer.decompose(MATRIX, CONE).steps

CANVAS = "[data-part=spectrum] .picture canvas"


def shows(tab, name, matrix, rank):
    values = np.linalg.eigvalsh(matrix)[::-1][:rank].tolist()
    tab.until(
        "([name, v]) => v.every((x, j) => Math.abs(layer('Spectrum', name)?.y[j] / x - 1) < 1e-3)",
        [name, values],
    )


def test_it_follows_each_step_with_no_server_and_marks_the_eigenvalue_that_vanishes(visit, server):
    tab = visit("?n=3&d=2&s=10&step=2", size=(1366, 768))
    tab.press("Reset")
    shows(tab, "before", MATRIX, 10)
    assert tab.page.evaluate("plot('Spectrum').model.y_scale.type") == "LogScale"
    tab.press("Step")
    tab.sees("λ₁₀ reaches 0")
    server[1].suspend()
    try:
        tab.press("Step")
        step = STEPS[1]
        shows(tab, "before", step.iterate, 9)
        shows(tab, "after", step.iterate - step.t * step.ray, 8)
        fall = tab.layer("Spectrum", "fall")
        assert fall["x0"] == [9] and fall["y1"][0] < 1e-12 * fall["y0"][0]
        tab.sees("λ₉ reaches 0")
    finally:
        server[1].resume()
    for _ in ("on the page", "presented"):
        expect(tab.shown(CANVAS).first).to_be_in_viewport(ratio=1)
        expect(tab.shown("[data-part=bars] .heading")).to_have_text(
            "Share of X₂ left, by direction"
        )
        tab.shown("[data-do=present]").click()


def test_it_has_hover_and_zoom_that_a_step_keeps(visit):
    tab = visit("?n=3&d=2&s=10&step=1")
    shows(tab, "before", MATRIX, 10)
    tab.page.mouse.move(*tab.pixel("Spectrum", 10, float(STEPS[0].spectrum[9])))
    tab.sees(f"λ₁₀ = {STEPS[0].spectrum[9]:.4g}")
    tab.shown("[data-part=spectrum]").get_by_title("Box Zoom").click()
    tab.drag(tab.pixel("Spectrum", 2.5, 3), tab.pixel("Spectrum", 7.5, 1e-6))
    tab.until("plot('Spectrum').model.x_range.start > 2")
    tab.press("Step")
    shows(tab, "before", STEPS[1].iterate, 9)
    assert tab.page.evaluate("plot('Spectrum').model.x_range.start") > 2


def test_it_follows_the_ghosts_weight(visit):
    cube = explorer.example("cube")
    tab = visit("?example=cube")
    tab.shown(".ghost-slider").fill("25")
    corner = cube.cone.matrix([[1, 1, 1]])  # By symmetry, any corner gives the same eigenvalues.
    shows(tab, "after", cube.matrix - 0.75 * (1 / 8 + 1 / 56) * corner, 7)


def test_it_keeps_its_axes_and_its_size_once_the_page_has_other_plots(visit):
    tab = visit("?example=cube")
    tab.press("Try 100 objectives")
    tab.layer("Ranks under many", "rays")
    tab.unfold_details()
    tab.layer("Faces along", "face_dim")
    fills = """(view => view.frame.bbox.height > 0.7 * view.el.clientHeight &&
        view.axis_views.every((axis) => axis.bbox.width > 0))(plot('Spectrum'))"""
    tab.until(fills)
    tab.press("Present")
    tab.until(f"plot('Spectrum').el.clientHeight > 300 && {fills}")
