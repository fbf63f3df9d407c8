"""What docs/architecture.md says of where things are."""

import inspect
import re
from pathlib import Path

import explorer

PACKAGE = Path(explorer.__file__).parent


def test_each_public_function_is_in_the_file_of_its_name():
    public = {name: getattr(explorer, name) for name in explorer.__all__}
    homes = {n: f.__module__.rpartition(".")[2] for n, f in public.items() if inspect.isfunction(f)}
    assert len(homes) > 10 and list(homes) == list(homes.values())


def test_every_file_that_the_architecture_names_exists():
    page = (PACKAGE.parent / "docs" / "architecture.md").read_text(encoding="utf-8")
    named = re.findall(r"`([a-z_/]+(?:\.py|\.js|/))`", page)
    paths = [path for top in ("explorer", "tests") for path in (PACKAGE.parent / top).rglob("*")]
    known = [f"/{path.relative_to(PACKAGE.parent)}{'/' * path.is_dir()}" for path in paths]
    missing = [name for name in named if not any(path.endswith(f"/{name}") for path in known)]
    assert len(named) > 30 and not missing
