"""Where the shipped tables and macros are: inside the package in a wheel, beside it in a checkout."""

import csv
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
TEMPLATES = _ROOT / "templates"
MACROS = _ROOT / "macros"


@cache
def shipped_table(name: str) -> tuple[dict[str, str], ...]:
    """The rows of `templates/<name>.csv`, by header."""
    with (TEMPLATES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))
