"""Ion pairing in the restricted primitive model, after Warren & Masters (arXiv:2510.22856).

The physics is in the folders beside `tools`, and `api.py` lists the public names.
"""

import ast
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rpmlib import aliases

__version__ = "0.3.0"

sys.meta_path.insert(0, aliases.Finder())

_HOMES = {
    name.name: str(line.module)
    for line in ast.parse(Path(__file__).with_name("api.py").read_bytes()).body
    if isinstance(line, ast.ImportFrom)
    for name in line.names
}

if TYPE_CHECKING:
    from rpmlib.api import *  # noqa: F403
else:
    __all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        return aliases.on_demand(__name__)(name)
    globals()[name] = value = getattr(aliases.load(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
