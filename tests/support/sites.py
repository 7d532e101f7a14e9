"""NREL's two published sites."""

import tomllib

from pshxl.resources import TEMPLATES


def _inputs(example):
    return tomllib.loads((TEMPLATES / "examples" / f"{example}.toml").read_text(encoding="utf-8"))["data"]["inputs"]


LARGE, SMALL = _inputs("eagle-mountain"), _inputs("small")
MARKUP = 1.79  # total over direct cost: 1 + 5% + 6% + 33% + 25% + 3% + 7%


def block(values, **changes):
    """Labels and values as a two-column range."""
    return [[key, value] for key, value in {**values, **changes}.items()]


def keyed(result):
    """A labelled result as {key: value}."""
    return {row[0]: row[1] for row in result}


def records(table):
    """A result with a header, as {first cell: {column: value}}."""
    return {row[0]: dict(zip(table[0], row, strict=True)) for row in table[1:]}
