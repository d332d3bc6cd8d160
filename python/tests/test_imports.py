"""The modules of the package import each other in one direction only."""

import ast
from collections.abc import Iterator
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "abreast"
MODULES = {path.stem: path for path in PACKAGE.glob("*.py*") if path.suffix in (".py", ".pyi")}


def imports(source: str) -> Iterator[str]:
    """The package's modules that `source` imports, also inside functions and for type checking."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = ["abreast"] * node.level + [node.module] if isinstance(node, ast.ImportFrom) else []
            for alias in node.names:
                package, module, *_ = *".".join(filter(None, [*start, alias.name])).split("."), ""
                if package == "abreast":
                    yield module if module in MODULES else "__init__"


def test_the_package_has_no_import_circle() -> None:
    assert not list(PACKAGE.glob("*/*.py")), "this test does not look into subpackages"
    graph = {name: set(imports(path.read_text())) for name, path in MODULES.items()}
    assert "_plot" in graph["_results"]
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


def test_an_import_is_found_however_it_is_written() -> None:
    for line in [
        "from . import _solve",
        "from ._solve import a",
        "import abreast._solve",
        "from abreast import _solve",
    ]:
        assert list(imports(f"import os\ndef f():\n    if TYPE_CHECKING:\n        {line}")) == ["_solve"]
    assert list(imports("from . import Instance\nimport abreast")) == ["__init__", "__init__"]
