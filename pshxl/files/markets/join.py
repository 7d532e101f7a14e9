"""Several files as one table in time order. Nothing is filled, dropped or averaged without a word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pshxl.errors import InputError
from pshxl.files.markets.operators import FORMATS
from pshxl.files.markets.pieces import Choices, Download, Piece
from pshxl.files.markets.plain import UnknownFormat, read_plain
from pshxl.files.tables import Sheet, read_sheets
from pshxl.parse.clocks import usual_step_s
from pshxl.parse.headers import LOAD_UNITS, PRICE_UNITS, title_of
from pshxl.parse.tables import Rows
from pshxl.parse.times import Stamps, duration_text


@dataclass(frozen=True)
class Imported:
    rows: Rows
    source: str
    currency: str
    report: list[str]
    gaps: list[str]


@dataclass(frozen=True)
class _Column:
    stamps: Stamps  # rising
    values: np.ndarray
    step_s: int


def _pieces(sheet: Sheet, choices: Choices) -> list[Piece]:
    for titles, reader in {} if choices.load else FORMATS.items():
        if (rows := Download.find(sheet, titles)) and not rows.has("utc_hour_beginning"):  # that one is a joined table
            if not (pieces := reader(rows, choices.node)):
                raise InputError(f"{sheet.place} has none of the products that are read")
            return pieces
    return [read_plain(sheet, choices)]


def _file_pieces(path: Path, choices: Choices, notes: list[str]) -> list[Piece]:
    """Beside its tables, a workbook may have sheets of something else."""
    pieces: list[Piece] = []
    unknown = {}
    for sheet in read_sheets(path):
        try:
            pieces += _pieces(sheet, choices)
        except UnknownFormat as error:
            unknown[sheet.place] = error
    if not pieces:
        raise next(iter(unknown.values()))
    notes += [f"Not read, as it has no header that is known: {place}." for place in unknown]
    return pieces


def _column(key: str, pieces: list[Piece], repeats: str | None, report: list[str]) -> _Column:
    local_s, values = (
        np.concatenate([p.stamps.local_s for p in pieces]),
        np.concatenate([p.columns[key] for p in pieces]),
    )
    offsets = [piece.stamps.offset_s for piece in pieces if piece.stamps.offset_s is not None]
    stamps = Stamps(local_s, np.concatenate(offsets) if offsets else None)
    order = np.argsort(stamps.elapsed_s, kind="stable")
    stamps, values = stamps.take(order), values[order]
    if len(steps := {usual_step_s(np.sort(piece.stamps.elapsed_s)) for piece in pieces} - {0}) > 1:
        raise InputError(f"the files give {key} in steps of {' and '.join(map(duration_text, sorted(steps)))}")
    firsts = np.flatnonzero(np.diff(stamps.elapsed_s, prepend=-(2**62)))
    counts, low, high = (
        np.diff([*firsts, len(values)]),
        np.fmin.reduceat(values, firsts),
        np.fmax.reduceat(values, firsts),
    )
    if (clashes := firsts[low < high]).size:
        listed = ", ".join(stamps.take(clashes[:10]).texts()) + ", ..." * (len(clashes) > 10)
        words = f"{len(clashes):,} times have two different values of {key}: {listed}"
        if repeats is None:
            raise InputError(f"{words}. Mend the file, or give --repeats mean, max or min.")
        report.append(f"{words}. Their {repeats} is taken.")
    if same := int((counts[~(low < high)] - 1).sum()):
        report.append(f"{same:,} rows of {key} are given twice, alike, and are kept once.")
    with np.errstate(invalid="ignore"):
        mean = np.add.reduceat(np.nan_to_num(values), firsts) / np.add.reduceat(~np.isnan(values), firsts, dtype=int)
    chosen = np.where(low < high, {"mean": mean, "max": high}.get(repeats or "", low), low)
    return _Column(stamps.take(firsts), chosen, min(steps, default=3600))


def _on_steps_of(main: _Column, other: _Column, key: str, report: list[str]) -> np.ndarray:
    """Another column on the main one's steps: its shorter steps averaged, its longer ones repeated."""
    starts, own = main.stamps.elapsed_s, other.stamps.elapsed_s
    if max(main.step_s, other.step_s) % min(main.step_s, other.step_s):
        raise InputError(f"{key} is in steps of {duration_text(other.step_s)}, which do not fit the others")
    parts = max(1, main.step_s // other.step_s)
    wanted = starts[:, None] + other.step_s * np.arange(parts)
    at = np.maximum(np.searchsorted(own, wanted, side="right") - 1, 0)
    inside = (own[at] <= wanted) & (wanted + min(main.step_s, other.step_s) <= own[at] + other.step_s)
    if not inside.any():
        spans = (f"{each.stamps.text(0)} to {each.stamps.text(-1)}" for each in (other, main))
        raise InputError("{} covers {}, and the other prices {}. Join files of one period.".format(key, *spans))
    if other.step_s != main.step_s:
        how = "averaged over" if parts > 1 else "repeated in"
        report.append(f"{key} comes in steps of {duration_text(other.step_s)}, {how} those of the table.")
    if outside := len(own) - len(np.unique(at[inside])):
        report.append(f"{outside:,} values of {key} lie outside the table's steps, and are left out.")
    return np.where(inside, other.values[at], np.nan).mean(axis=1)


def _gaps(main: _Column, columns: dict[str, np.ndarray]) -> Iterator[str]:
    stamps, jumps_s = main.stamps, np.diff(main.stamps.elapsed_s)
    for at in np.flatnonzero(jumps_s != main.step_s).tolist():
        missing, odd = divmod(int(jumps_s[at]), main.step_s)
        what = (
            f"an uneven step of {duration_text(int(jumps_s[at]))}"
            if odd
            else f"{missing - 1:,} missing step{'s' * (missing > 2)}"
        )
        yield f"{what} between {stamps.text(at)} and {stamps.text(at + 1)}"
    for key, values in columns.items():
        edges = np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).reshape(-1, 2)
        for first, end in edges.tolist():
            yield f"{key} is blank in {end - first:,} step{'s' * (end > first + 1)}, from {stamps.text(first)}"


def _one(what: str, values: set[str]) -> str:
    if len(values) > 1:
        raise InputError(f"the files are of different {what}: {', '.join(sorted(values))}")
    return min(values, default="")


def import_series(paths: Sequence[Path], choices: Choices) -> Imported:
    """The table that `prices` or `load` takes. Its steps are those of the energy price."""
    load = choices.load
    notes: list[str] = []
    pieces = [piece for path in paths for piece in _file_pieces(path, choices, notes)]
    currency = _one("currencies", {piece.currency for piece in pieces})
    _one("kinds of time", {"with no offset from UTC" if p.stamps.offset_s is None else "with one" for p in pieces})
    sources = ", ".join(dict.fromkeys(piece.source for piece in pieces))
    priced = [piece for piece in pieces if {"energy", "load_mw"} & piece.columns.keys()]
    name = _one("nodes", {piece.node for piece in priced or pieces} - {""})
    notes += dict.fromkeys(note for piece in pieces for note in piece.notes)
    keys = [key for key in (LOAD_UNITS if load else PRICE_UNITS) if any(key in piece.columns for piece in pieces)]
    read = {
        key: _column(key, [piece for piece in pieces if key in piece.columns], choices.repeats, notes) for key in keys
    }
    main = read[keys[0]]
    columns = {key: c.values if c is main else _on_steps_of(main, c, key, notes) for key, c in read.items()}
    if not priced:
        notes.append("There is no energy price. Dispatch needs one: join a file of energy prices for the same period.")
    cells = [np.where(np.isnan(values), None, values).tolist() for values in columns.values()]  # type: ignore[call-overload]
    texts, gaps = main.stamps.texts(), list(_gaps(main, columns))
    source = f"{sources}{f', {name}' if name else ''}"
    report = [
        f"Read {source}: {', '.join(keys)}{'' if load else f', in {currency}'}.",
        f"{len(texts):,} steps of {duration_text(main.step_s)}, starting from {texts[0]} to {texts[-1]}.",
        *notes,
        *([f"Gap: {gap}." for gap in gaps] or ["No gaps."]),
    ]
    header = ["time", *(title_of(key, currency) for key in keys)]
    rows = [header, *map(list, zip(texts, *cells, strict=True))]
    return Imported(rows, f"{source}, from {', '.join(path.name for path in paths)}"[:250], currency, report, gaps)
