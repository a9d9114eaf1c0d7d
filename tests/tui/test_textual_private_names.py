"""Every private name of Textual's that the app uses or overrides is still there.

The names are found in the app's source, so a new one needs no entry here. A private name is the app's own only if the
app both defines it and uses it. One that it only uses, or only defines or sets, is there for Textual.
"""

import ast
import inspect
import re
import textwrap
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from textual.drivers.linux_driver import LinuxDriver

import reltui.tui
from reltui.tui.driver import app_driver

FOLDER = Path(reltui.tui.__file__).parent
TREES = {
    ".".join(["reltui.tui", *path.relative_to(FOLDER).with_suffix("").parts]): ast.parse(path.read_text("utf-8"))
    for path in FOLDER.rglob("*.py")
}


def private(names):
    return {name for name in names if re.fullmatch(r"_[a-zA-Z]\w*", name)}


def defined_in(tree):
    """Methods, class variables and attributes that are set."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            names.add(node.attr)
        for member in node.body if isinstance(node, ast.ClassDef) else ():
            targets = getattr(member, "targets", [getattr(member, "target", member)])
            names |= {getattr(target, "id", getattr(target, "name", "")) for target in targets}
    return private(names)


def used_in(tree, through_super):
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load):
            if (ast.unparse(node.value) == "super()") == through_super:
                names.add(node.attr)
        elif isinstance(node, ast.Call) and ast.unparse(node.func) in ("getattr", "hasattr", "setattr"):
            names.add(getattr(node.args[1], "value", ""))
    return private(filter(lambda name: isinstance(name, str), names))


@cache
def source_of(cls):
    return ast.parse(textwrap.dedent(inspect.getsource(cls)))


def textual_subclasses():
    """Each class of the app that is built on Textual, with Textual's private names in its bases."""
    for module, tree in TREES.items():
        for node in (node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)):
            if module == app_driver.__module__:
                # Its base is the platform's driver, which is chosen when the app starts.
                cls = app_driver(LinuxDriver, None)
            else:
                cls = getattr(import_module(module), node.name, object)
            if bases := [base for base in cls.__mro__ if base.__module__.startswith("textual.")]:
                yield node, set().union(*(defined_in(source_of(base)) for base in bases))


def test_the_private_methods_and_attributes_exist():
    defined = set().union(*map(defined_in, TREES.values()))
    own = defined & set().union(*(used_in(tree, through_super=False) for tree in TREES.values()))
    # A named tuple's methods, and os._exit.
    own |= {"_replace", "_asdict", "_fields", "_exit"}
    checked = set()
    for node, textuals in textual_subclasses():
        borrowed = ((defined_in(node) | used_in(node, False)) - own) | used_in(node, True)
        assert borrowed <= textuals, node.name
        # Such a name would pass for the app's own, and its loss would not be noticed.
        assert not defined_in(node) & own & textuals, node.name
        checked |= borrowed
    assert {"_check_refresh", "_handle_exception", "_mouse", "_in_band_window_resize"} <= checked
    assert set().union(*(used_in(tree, False) for tree in TREES.values())) <= own | checked


def test_the_private_modules_exist_with_what_is_taken_from_them():
    imports = [node for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    taken = [(node.module, alias.name) for node in imports for alias in node.names if "textual._" in node.module]
    assert taken and all(hasattr(import_module(module), name) for module, name in taken)


def test_textual_is_pinned_to_the_minor_version_that_these_tests_run_on():
    major, minor = map(int, version("textual").split(".")[:2])
    project = (Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8")
    assert re.search(rf'"textual>={major}\.{minor}[.\d]*,<{major}\.{minor + 1}"', project)
