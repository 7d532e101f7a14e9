"""How a model names its results."""

from typing import NamedTuple


class Output(NamedTuple):
    key: str
    label: str
    unit: str = ""
