"""NREL's two published sites."""

import tomllib

from pshxl.resources import TEMPLATES


def _inputs(example):
    return tomllib.loads((TEMPLATES / "examples" / f"{example}.toml").read_text(encoding="utf-8"))["data"]["inputs"]


LARGE, SMALL = _inputs("eagle-mountain"), _inputs("small")


def block(values, **changes):
    """Labels and values as a two-column range."""
    return [[key, value] for key, value in {**values, **changes}.items()]


def records(table):
    """A result with a header, as {first cell: {column: value}}."""
    return {row[0]: dict(zip(table[0], row, strict=True)) for row in table[1:]}
