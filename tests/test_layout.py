"""The rules of the layout that import-linter cannot state."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = [
    path.parent
    for top in ("metaheur", "cython_ext", "plugins")
    for path in (ROOT / top).rglob("__init__.py")
]


def imports_in(folder):
    """Each import below `folder`, as its file and the full dotted name."""
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                base = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path, base + alias.name) for alias in node.names)


def test_no_folder_has_more_than_16_modules():
    assert len(PACKAGES) > 20
    for package in PACKAGES:
        modules = {
            path.stem for path in package.iterdir() if path.suffix in (".py", ".pyx", ".pxd")
        }
        assert len(modules) <= 16, package


def test_every_package_says_what_belongs_there():
    for package in PACKAGES:
        assert ast.get_docstring(ast.parse((package / "__init__.py").read_text("utf-8"))), package


def test_the_core_imports_no_plugin():
    plugins = {path.name for path in (ROOT / "plugins").iterdir()}
    assert [each for each in imports_in("metaheur") if each[1].split(".")[0] in plugins] == []


def test_a_plugin_uses_public_names_and_no_other_plugin():
    for path, name in imports_in("plugins"):
        top, *rest = name.split(".")
        if top.startswith("metaheur") and top != path.relative_to(ROOT / "plugins").parts[0]:
            assert top in ("metaheur", "metaheur_kernels"), (path, name)
            assert not any(part.startswith("_") for part in rest), (path, name)
