"""Errors and warnings that hold for some sites of an array and not for others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from pshxl.errors import InputError

Array = Any  # a number or text for one site, or a 1-D array of them with an element for each site
Values = Mapping[str, Array]
Level = Literal["error", "warning", "note"]


def at(value: Array, site: int = 0) -> Any:
    """One site's element, as a plain Python value."""
    array = np.asarray(value)
    return array.item(site if array.size > 1 else 0)


@dataclass(frozen=True)
class Finding:
    """`template` is formatted with `values` only on demand, since most sites of a large array are never shown."""

    level: Level
    where: Array
    template: str
    values: tuple[Array, ...] = ()

    def text(self, site: int = 0) -> str:
        return self.template.format(*(at(value, site) for value in self.values))


def refuse(where: Array, template: str, *values: Array) -> Finding:
    return Finding("error", where, template, values)


def warn(where: Array, template: str, *values: Array) -> Finding:
    return Finding("warning", where, template, values)


def note(where: Array, template: str, *values: Array) -> Finding:
    return Finding("note", where, template, values)


def refused(findings: Iterable[Finding]) -> Array:
    """Which sites have an error."""
    mask: Array = np.False_
    for finding in findings:
        if finding.level == "error":
            mask = mask | finding.where
    return mask


def messages(findings: Iterable[Finding], site: int = 0) -> list[tuple[str, str]]:
    """One site's findings as (level, words), gravest first."""
    found: list[tuple[str, str]] = [(f.level, f.text(site)) for f in findings if at(f.where, site)]
    return sorted(found, key=lambda row: ("error", "warning", "note").index(row[0]))


def raise_errors(findings: Iterable[Finding], site: int = 0) -> None:
    if errors := [f.text(site) for f in findings if f.level == "error" and at(f.where, site)]:
        raise InputError(*errors)
