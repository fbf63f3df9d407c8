"""What docs/architecture.md says of where things are."""

import inspect
import pkgutil
import re
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import FunctionType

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


def package_classes():
    for module in pkgutil.walk_packages(explorer.__path__, "explorer."):
        if module.name != "explorer.__main__":
            for name, value in vars(import_module(module.name)).items():
                if inspect.isclass(value) and value.__module__ == module.name and name[0] != "_":
                    yield value


def test_every_public_method_has_a_docstring_or_inherits_one():
    def documented(owner, name):
        return any(getattr(vars(base).get(name), "__doc__", None) for base in owner.__mro__)

    methods = (FunctionType, property, cached_property, classmethod, staticmethod)
    lacking = [
        f"{owner.__name__}.{name}"
        for owner in package_classes()
        for name, member in vars(owner).items()
        if isinstance(member, methods) and name[0] != "_" and not documented(owner, name)
    ]
    assert lacking == []


def test_the_package_says_that_it_is_typed():
    assert Path(explorer.__file__).with_name("py.typed").is_file()
