"""Imports point one way, down the table in docs/development.md."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_no_module_imports_from_a_later_layer():
    page = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|[^|]*\|([^|]*)\|", page.split("## Layout")[1], re.MULTILINE)
    layer = {name: i for i, row in enumerate(rows) for name in re.findall(r"`(\w+)/?`", row)}
    for path in (ROOT / "rpmlib").rglob("*.py"):
        own = path.relative_to(ROOT / "rpmlib").parts[0].removesuffix(".py")
        if own.startswith("__"):
            continue
        assert own in layer, f"add {own} to the table"
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "rpmlib":
                for other in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert layer.get(other, 0) <= layer[own], f"{path.name} imports {other}"
