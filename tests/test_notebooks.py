from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_clean_and_runs(path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    NotebookClient(notebook, timeout=600).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    scripts = [output.get("data", {}).get("application/javascript", "") for output in outputs]
    assert sum("BEGIN bokeh.min.js" in script for script in scripts) == 1
    assert any(
        "application/vnd.holoviews_exec.v0+json" in o.get("data", {}) and "text/plain" in o.data
        for o in outputs
    )
