"""What `moment-explorer site` does with its folder. The browser tests take the course."""

import pytest

from explorer.cli import main
from explorer.ui.site import pages


@pytest.fixture(autouse=True)
def only_the_first_files(monkeypatch):
    """The script, the style sheet and the first page, which need nothing computed."""
    files = pages.site_files()
    first = [next(files) for _ in range(3)]
    monkeypatch.setattr(pages, "site_files", lambda: iter(first))


def test_an_earlier_site_is_replaced_and_other_files_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["site", str(tmp_path)]) == 0
    index = tmp_path / "index.html"
    written = index.read_bytes()
    index.write_bytes(written[:300])
    assert main(["site", str(tmp_path)]) == 0
    assert (index.read_bytes(), (tmp_path / "notes.txt").read_text()) == (written, "mine")


def test_nothing_is_written_where_a_page_of_ones_own_would_be_lost(tmp_path, capsys):
    (tmp_path / "index.html").write_text("<h1>My home page</h1>")
    assert main(["site", str(tmp_path)]) == 2
    assert "index.html is not from an earlier site" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["<h1>My home page</h1>"]


def test_a_file_is_no_folder(tmp_path, capsys):
    (tmp_path / "site").write_text("")
    assert main(["site", str(tmp_path / "site")]) == 2
    assert "a folder is needed" in capsys.readouterr().err
