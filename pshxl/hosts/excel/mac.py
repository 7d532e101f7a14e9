"""Answers the calls that `macros/excel/mac.bas` has written to a file, a line each."""

import unicodedata
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from pshxl.hosts.excel.replies import to_button, to_cell
from pshxl.hosts.excel.setup import mac_container
from pshxl.hosts.machine import put
from pshxl.parse.tables import Rows

ENCODING = "mac_roman"  # what VBA's files are in


def _value(text: str) -> Any:
    return float(text[1:]) if text.startswith("n") else text[1:] or None


def _arguments(texts: Iterator[str]) -> Iterator[Rows | None]:
    for height in texts:
        width = int(next(texts))
        yield [[*map(_value, islice(texts, width))] for _ in range(int(height))] or None


def _text(value: Any) -> str:
    if not isinstance(value, str):
        return f"n{value!r}"
    plain = unicodedata.normalize("NFKC", value).replace("×", "x").replace("−", "-")
    return "s" + plain.replace("\t", " ").replace("\r", "").replace("\n", "\v")


def answer(line: str) -> str:
    name, *texts = line.split("\t")
    arguments = list(_arguments(iter(texts)))
    rows = to_button(arguments) if name == "button" else to_cell(name, arguments)
    return "\t".join([str(len(rows)), str(len(rows[0])), *(_text(value) for row in rows for value in row)])


def answer_requests(folder: Path | None = None) -> None:
    folder = folder or mac_container(Path.home())
    requests = folder / "pshxl.requests"
    lines = requests.read_text(encoding=ENCODING).removesuffix("\n").split("\n")
    requests.unlink()
    put(folder / "pshxl.answers", "".join(f"{answer(line)}\n" for line in lines).encode(ENCODING, "replace"))
