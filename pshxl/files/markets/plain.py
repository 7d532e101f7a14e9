"""A plain table: a column of times, and columns that are named as ours or are a choice of nodes or meters."""

from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from pshxl.errors import InputError, located
from pshxl.files.markets.operators import CENTRAL
from pshxl.files.markets.pieces import Choices, Download, Piece, choose_node
from pshxl.files.tables import Sheet
from pshxl.parse.clocks import CLOCK_RULES, from_utc, steadiest_clock
from pshxl.parse.headers import LOAD_UNITS, PRICE_UNITS, Header, names_of, read_header, scale_of, split_unit
from pshxl.parse.series import time_cells
from pshxl.parse.tables import HEADER_WITHIN_ROWS
from pshxl.parse.times import Stamps, read_times
from pshxl.parse.values import fold, is_blank, shown, to_choice, to_text

_NOT_VALUES = ("delivery_date", "hour_ending", "repeated_hour_flag", "ecrs", "currency")
_NODE_COLUMNS = ("node", "zone", "hub", "region", "location", "meter")


class UnknownFormat(InputError):
    """A sheet with no header that is known."""


def _find(sheet: Sheet, units: dict[str, str]) -> tuple[Download, dict[int, Header]]:
    names = names_of(["time", "date", *units])
    for at, row in enumerate(sheet.rows[:HEADER_WITHIN_ROWS]):
        headers = {column: header for column, title in enumerate(row) if (header := read_header(title, names))}
        if {"time", "date"} & {header.key for header in headers.values()} and sum(not is_blank(c) for c in row) > 1:
            return Download.under(sheet, at), headers
    raise UnknownFormat(
        f"{sheet.place} is in no format that is known. Give a download of ERCOT, PJM, NYISO, CAISO, MISO, ENTSO-E or "
        f"AEMO, or a table headed 'time', the start of each step, and '{next(iter(units))}'."
    )


def _stamps(rows: Download, columns: dict[str, int], zone: str | None, notes: list[str]) -> Stamps:
    stamps = read_times(time_cells({key: rows.cells(at) for key, at in columns.items()}), rows.place)
    if stamps.offset_s is None and any("utc" in fold(rows.header[at]) for at in columns.values()):
        stamps = Stamps(stamps.local_s, np.zeros_like(stamps.local_s))
    with located("--zone"):
        zone = to_choice(zone, available_timezones()) if zone else CENTRAL if rows.has("repeated_hour_flag") else None
    if stamps.offset_s is not None:
        return from_utc(stamps.elapsed_s, ZoneInfo(zone)) if zone else stamps
    if zone:
        return rows.on_clock(stamps.local_s, zone)
    newest_first = np.sign(np.diff(stamps.local_s)).sum() < 0
    region, _ = steadiest_clock(stamps.local_s[:: -1 if newest_first else 1])
    if not region:
        return stamps
    notes.append(
        f"The clocks change as in {region}. The file names no zone, so the offsets from UTC are those of "
        f"{CLOCK_RULES[region]} (--zone sets another); the local times are as given."
    )
    return rows.on_clock(stamps.local_s, CLOCK_RULES[region])


def _has_numbers(cells: list[Any]) -> bool:
    return any(isinstance(c, int | float) or to_text(c).lstrip("-+$(.")[:1].isdigit() for c in cells[:200])


def read_plain(sheet: Sheet, choices: Choices) -> Piece:
    node, load = choices.node, choices.load
    units, notes, name = LOAD_UNITS if load else PRICE_UNITS, [], ""  # type: dict[str, str], list[str], str
    rows, headers = _find(sheet, units)
    if column := next((title for title in _NODE_COLUMNS if title in map(fold, rows.header)), None):
        rows, name = rows.at_node(column, node)
    times = {header.key: at for at, header in reversed(headers.items()) if header.key in ("time", "date")}
    values = {at: header for at, header in headers.items() if header.key in units}
    others = {
        to_text(title): at
        for at, title in enumerate(rows.header)
        if at not in headers and not is_blank(title) and fold(title) not in (*_NOT_VALUES, *_NODE_COLUMNS)
    }
    main, numeric = next(iter(units)), [title for title, at in others.items() if _has_numbers(rows.cells(at))]
    if numeric and main not in {header.key for header in values.values()}:
        chosen = choose_node(numeric, None if name else node, sheet.place)
        values[others.pop(chosen)], name = Header(main, split_unit(chosen)[1]), name or chosen
    elif others:
        notes.append(f"Not read: {', '.join(others)}.")
    if not values:
        raise InputError(f"{sheet.place} has times, and no column of numbers")
    columns, currencies = {}, set()
    for at, (key, typed_unit) in values.items():
        title = to_text(rows.header[at])
        if key in columns:
            raise InputError(f"{sheet.place} has two columns for {key}; keep one")
        if load and not (typed_unit := typed_unit or choices.unit or ""):
            raise InputError(f"{sheet.place}: the column {shown(title)} names no unit. Give --unit kW or --unit MW.")
        with located(sheet.place):
            scale = scale_of(title, typed_unit, units[key])
        columns[key] = rows.numbers(at, scale.typed_unit) * scale.factor
        currencies.add(scale.currency)
    if "currency" in map(fold, rows.header):
        currencies |= {to_text(cell).upper() for cell in rows.cells("currency")}
    if len(currencies := currencies - {""}) > 1:
        raise InputError(f"{sheet.place} mixes the currencies {' and '.join(sorted(currencies))}")
    if not (currencies or load):
        notes.append("The file names no currency, so it is taken as USD.")
    return Piece(
        "a plain table", _stamps(rows, times, choices.zone, notes), columns, min(currencies, default="USD"), name, notes
    )
