"""The viewers inline, in a real JupyterLab with a real kernel."""

import importlib.util
import inspect
import os
import re

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.geometry import toeplitz

CELL = """import explorer
from explorer import ui

ui.extension()
"""
SESSION = "window.jupyterapp?.shell.currentWidget?.sessionContext"
STYLE_SHEET = re.compile(r"https://cdn\.holoviz\.org/panel/.*\.css")
SETTLED = "deep('.bk-panel-models-layout-Column[aria-busy=false]')"

# A viewer that has its pictures when it is displayed, and that the kernel draws again later.
LATE = """import asyncio, time

class Late(ui.DecompositionViewer):
    def _drawn(self):
        time.sleep(2)
        self._session.redraws += 1
        super()._drawn()

viewer = Late(explorer.DecompositionModel(n=2, d=3, s=8, seed=5))
while not viewer._session.redraws:
    await asyncio.sleep(0.1)
viewer
"""


@pytest.fixture(scope="module")
def jupyter(browser, tmp_path_factory):
    tmp_path = tmp_path_factory.mktemp("jupyter")
    if not importlib.util.find_spec("jupyterlab"):
        assert not os.environ.get("CI"), "CI must install the notebook extra"
        pytest.skip("the notebook extra is not installed")
    private = {
        name: str(tmp_path / name)
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--IdentityProvider.token=test",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    server = driver.serving(
        ["jupyterlab", *options],
        "/lab?token=test",
        tmp_path / "log",
        cwd=tmp_path,
        env=os.environ | private,
    )
    with server as (url, _):
        yield url.partition("?")[0], tmp_path


@pytest.fixture
def lab(browser, jupyter, request):
    """Runs cells in a notebook, a workspace and a kernel of the test's own."""
    (url, folder), name, tabs = jupyter, request.node.name, []

    def run(*code, settled=True, first=CELL):
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        cells = [nbformat.v4.new_code_cell(source) for source in (first, *code)]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata=kernel)
        nbformat.write(notebook, folder / f"{name}.ipynb")
        address = f"{url}/workspaces/{name}/tree/{name}.ipynb?token=test"
        tabs.append(tab := driver.Tab(browser, address, size=(1500, 2600)))
        tab.until(f"{SESSION}?.session?.kernel?.connectionStatus == 'connected'")
        tab.page.evaluate(f"{SESSION}.session.kernel.info")
        tab.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        if settled:
            tab.until(SETTLED)
        return tab

    yield run
    for tab in tabs:
        tab.page.evaluate(f"{SESSION}.shutdown()")
        tab.context.close()
    outside = [fault for tab in tabs for fault in tab.faults if "outside request" in fault]
    if request.node.get_closest_marker("asks_for_style_sheets"):
        outside = [fault for fault in outside if not STYLE_SHEET.search(fault)]
    assert outside == []


def test_the_decomposition_viewer_steps_inline(lab):
    tab = lab(
        "model = explorer.DecompositionModel(s=10)", "ui.DecompositionViewer(model)", "model.k = 2"
    )
    tab.sees("Step 2 of 5")
    tab.sees("the face of X₂")
    tab.press("Run to end")
    tab.reads("ray_rank", 6)
    tab.unfold_details()
    tab.until("layer('Spectrum of the ray', 'ray')?.y.length == 6")
    tab.enter("s", 4)
    tab.sees("Step 4 of 4")
    tab.press("Reset")
    tab.sees("Step 0 of 4")
    marks = tab.drawn("section", "marks")
    index = marks["corner"].index(max(marks["corner"]))
    tab.page.mouse.click(*tab.spot("section", marks["x"][index], marks["y"][index]))
    tab.sees("You chose an atom")
    tab.press("3-D")
    tab.shown(".solid-figure canvas").first.wait_for()


def test_a_cone_of_ones_own_is_stepped_in_a_viewer(lab):
    tab = lab(
        inspect.getsource(toeplitz),
        "cone = ToeplitzCone(5)\nX = cone.matrix([0.3, 1.1, 2.8], [1, 1, 1])",
        "ui.DecompositionViewer(explorer.DecompositionModel.from_matrix(X, cone))",
    )
    tab.press("Step")
    tab.reads("face_rank", 5)
    tab.reads("face_dim", 5)
    assert tab.drawn("section", "marks")["x"]
    tab.press("Run to end")
    tab.sees("leaves zero")


def test_typing_in_a_viewer_is_no_notebook_shortcut(lab):
    def type_in(label, text):
        tab.field(label).focus()
        tab.page.keyboard.press("Control+a")
        tab.page.keyboard.type(text + "\n")

    tab = lab("ui.DecompositionViewer(explorer.DecompositionModel(s=10))")
    tab.sees("Step 0 of 5")
    type_in("s", "3")
    tab.sees("Step 0 of 3")
    tab.field("Example").select_option(label="Minimise: Himmelblau's function")
    tab.sees("at 4 points")
    type_in("Minimise", "(x^2 - 1)^2 + y^2")
    tab.sees("at 2 points")


def test_a_sweep_runs_inline_and_a_click_opens_its_trial(lab):
    tab = lab("ui.TransitionViewer(explorer.SweepModel(trials=4))")
    tab.sees("Stored results")
    tab.press("Start")
    tab.sees("Live results: 4 trials for each s")
    tab.until("layer('Recovery rate', 'random').tip[0].includes('4 of 4')")
    tab.click_at("Recovery rate", 5, 1)
    tab.reads("face_dim", 5)


def test_the_viewer_has_the_ghost_the_spectrum_and_many_objectives(lab):
    """The first move comes at once, and must outlast the kernel drawing the viewer again."""
    tab = lab(LATE, settled=False)
    tab.shown(".ghost-slider").click(position={"x": 2, "y": 5})
    tab.until(SETTLED)
    tab.reads("face_rank", 7)
    tab.until("layer('Spectrum', 'fall')?.x0[0] == 8")
    tab.press("Try 100 objectives")
    tab.sees("of 100 runs met a high-rank ray")
    tab.press("Open a ray of rank 7")
    tab.sees("it is 8 atoms minus 1")


def shows_its_pictures_and_asks_to_be_run_again(tab):
    tab.sees("run this one again")
    tab.sees("Step 0 of 5")
    assert tab.drawn("section", "marks")["x"]
    tab.press("Step")
    tab.reads("face_rank", 10)
    tab.sees("Step 1 of 5")
    expect(tab.shown(".waiting")).to_have_count(0)


def test_a_reloaded_notebook_and_an_exported_one_show_their_pictures(lab, jupyter, request):
    tab = lab("ui.DecompositionViewer(explorer.DecompositionModel(s=10))")
    expect(tab.page.get_by_text("run this one again")).to_have_count(0)
    tab.page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    tab.page.reload()
    # The page may or may not find its way back to the running kernel. It steps in both cases.
    tab.sees("Step 0 of 5")
    tab.press("Step")
    tab.reads("face_rank", 10)
    tab.until(f"{SESSION}?.session?.kernel?.connectionStatus == 'connected'")
    tab.page.evaluate(f"{SESSION}.restartKernel()")
    tab.page.reload()
    shows_its_pictures_and_asks_to_be_run_again(tab)
    from nbconvert import HTMLExporter  # It comes with JupyterLab.

    page = jupyter[1] / "exported.html"
    markup, _ = HTMLExporter().from_filename(str(jupyter[1] / f"{request.node.name}.ipynb"))
    page.write_text(markup, encoding="utf-8")
    exported = driver.Tab(tab.context.browser, page.as_uri(), size=(1500, 2600), offline=True)
    shows_its_pictures_and_asks_to_be_run_again(exported)
    exported.context.close()


@pytest.mark.asks_for_style_sheets
def test_over_ipywidgets_a_viewer_takes_input_at_once(lab):
    tab = lab(
        'import panel as pn\npn.config.comms = "ipywidgets"',
        "ui.DecompositionViewer(explorer.DecompositionModel(s=10))",
    )
    assert not tab.page.evaluate("deep('[inert]')")
    tab.enter("s", 4)
    tab.sees("Step 0 of 4")
    tab.press("Run to end")
    tab.sees("X splits into 4 atoms")
    tab.unfold_details()
    with tab.page.expect_download() as started:
        tab.page.get_by_label("Save as SVG: Faces along the run").click()
    assert started.value.suggested_filename == "faces-along-the-run.svg"


@pytest.mark.asks_for_style_sheets
def test_a_viewer_and_a_plot_work_without_the_extension(lab):
    tab = lab(
        "ui.DecompositionViewer(explorer.DecompositionModel(s=10))",
        "plots.recovery_rate(explorer.stored_study(n=3, d=2))",
        first="import explorer\nfrom explorer import plots, ui",
    )
    tab.enter("s", 4)
    tab.sees("Step 0 of 4")
    tab.until("views((model) => model.title?.text == 'Recovery rate').length")
