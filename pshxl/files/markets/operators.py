"""A reader for each operator's download. Every one gives the start of each step, with its offset from UTC."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import time, timedelta
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from pshxl.errors import InputError, located
from pshxl.files.markets.pieces import Download, Piece
from pshxl.parse.clocks import from_utc, on_local_clock, usual_step_s
from pshxl.parse.headers import PRICE_UNIT, scale_of, split_unit
from pshxl.parse.times import HOUR_S, Stamps, is_time, read_times
from pshxl.parse.values import fold, is_blank, shown, to_flag, to_text

Reader = Callable[[Download, str | None], list[Piece]]
EASTERN, CENTRAL, PACIFIC = "America/New_York", "America/Chicago", "America/Los_Angeles"
ERCOT_RESERVES = {"regulation_up": "regup", "regulation_down": "regdn", "spinning": "rrs", "non_spinning": "nspin"}
_ENTSOE_ZONES = {"cet": "Europe/Paris", "eet": "Europe/Helsinki", "wet": "Europe/Lisbon", "utc": "UTC"}


def _fixed_offset(local_s: np.ndarray, hours: int) -> Stamps:
    return Stamps(local_s, np.full(len(local_s), hours * HOUR_S))


def _hour_ending(value: Any) -> int:
    """1 to 24, from "01:00", 1, or what a spreadsheet made of those."""
    if isinstance(value, time):
        return value.hour or 24
    if isinstance(value, timedelta):
        return round(value.total_seconds() / HOUR_S)
    match = re.fullmatch(r"(\d\d?)(:00){0,2}", to_text(value))
    if not match or not 1 <= int(match[1]) <= 24:
        raise InputError(f"{shown(value)} is not an hour from 1 to 24")
    return int(match[1])


def _each(rows: Download, column: str, read: Callable[[Any], Any]) -> np.ndarray:
    cells, known = rows.cells(column), {}
    for at, cell in enumerate(cells):
        if cell not in known:
            with located(rows.place(at)):
                known[cell] = read(cell)
    return np.array([known[cell] for cell in cells])


def _ercot_stamps(rows: Download) -> Stamps:
    local_s = rows.times("delivery_date").local_s + HOUR_S * (_each(rows, "hour_ending", _hour_ending) - 1)
    return rows.on_clock(local_s, CENTRAL, _each(rows, "repeated_hour_flag", to_flag))


def _ercot_energy(rows: Download, node: str | None) -> list[Piece]:
    rows, name = rows.at_node("settlement_point", node)
    columns = {"energy": rows.numbers("settlement_point_price")}
    return [Piece("ERCOT day-ahead prices", _ercot_stamps(rows), columns, node=name)]


def _ercot_reserves(rows: Download, node: str | None) -> list[Piece]:
    notes = ["ECRS is not read: the model has no such product."] * rows.has("ecrs")
    return [Piece("ERCOT day-ahead reserve prices", _ercot_stamps(rows), rows.named(ERCOT_RESERVES), notes=notes)]


def _pjm(source: str, rows: Download, columns: dict[str, str], node: str = "") -> list[Piece]:
    if rows.has("row_is_current"):
        rows = rows.where("row_is_current", lambda flag: flag not in ("false", "0"))
    if not rows.positions:
        return []
    stamps = from_utc(rows.times("datetime_beginning_utc").elapsed_s, ZoneInfo(EASTERN))
    return [Piece(f"PJM {source}", stamps, rows.named(columns), node=node)]


def _pjm_energy(rows: Download, node: str | None) -> list[Piece]:
    rows, name = rows.at_node("pnode_name", node)
    return _pjm("locational marginal prices", rows, {"energy": "total_lmp"}, name)


def _pjm_reserves(rows: Download, node: str | None) -> list[Piece]:
    rows = rows.where("locale", "pjm_rto".__eq__)
    regulation = {"regulation_capability": "reg_ccp", "regulation_performance": "reg_pcp"}
    services = {"reg": regulation, "sr": {"spinning": "mcp"}, "pr": {"non_spinning": "mcp"}}
    return [
        p for name, own in services.items() for p in _pjm("reserve market", rows.where("service", name.__eq__), own)
    ]


def _pjm_services(rows: Download, node: str | None) -> list[Piece]:
    rows = rows.where("unit", "price".__eq__)
    services = {
        **{"rto_synchronized_reserve": "spinning", "rto_non_synchronized_reserve": "non_spinning"},
        **{"rto_regulation_capability": "regulation_capability", "rto_mileage_ratio": "mileage_ratio"},
        "rto_regulation_performance": "regulation_performance",
    }
    chosen = ((rows.where("ancillary_service", name.__eq__), key) for name, key in services.items())
    return [piece for own, key in chosen for piece in _pjm("ancillary services", own, {key: "value"})]


def _pjm_mileage(rows: Download, node: str | None) -> list[Piece]:
    note = "The mileage ratio is the hour's RegA mileage, as in ORNL 2015."
    return [replace(each, notes=[note]) for each in _pjm("regulation mileage", rows, {"mileage_ratio": "rega_hourly"})]


def _nyiso(rows: Download, node: str | None) -> list[Piece]:
    rows, name = rows.at_node("name", node)
    second = _each(rows, "time_zone", lambda zone: fold(zone) == "est") if rows.has("time_zone") else None
    local_s = rows.times("time_stamp").local_s
    if usual_step_s(np.sort(local_s)) not in (0, HOUR_S):
        raise InputError(f"{rows.sheet.place} is not hourly. Only NYISO's day-ahead files are read.")
    titles = {"energy": "lbmp", "spinning": "10_min_spinning", "non_spinning": "10_min_non_synchronous"}
    columns = rows.named(titles | {"regulation": "nyca_regulation_capacity"})
    source = f"NYISO day-ahead {'prices' if 'energy' in columns else 'reserve prices'}"
    return [Piece(source, rows.on_clock(local_s, EASTERN, second), columns, node=name)]


def _caiso(rows: Download, node: str | None) -> list[Piece]:
    rows, name = rows.at_node("node", node)
    rows = rows.where("lmp_type", "lmp".__eq__)
    stamps = from_utc(rows.times("intervalstarttime_gmt").elapsed_s, ZoneInfo(PACIFIC))
    price = next((title for title in ("mw", "prc", "value") if rows.has(title)), "mw")
    return [Piece("CAISO OASIS prices", stamps, {"energy": rows.numbers(price)}, node=name)]


def _miso(rows: Download, node: str | None) -> list[Piece]:
    rows, name = rows.at_node("node", node)
    rows = rows.where("value", "lmp".__eq__)
    dates = [cell for row in rows.sheet.rows[: rows.header_at] for cell in row if is_time(cell)]
    if not dates or len(rows.positions) != 1:
        raise InputError(f"{rows.sheet.place} needs its date above the header, and one row of LMP for {name}")
    midnight_s = read_times(dates[:1], lambda _: f"{rows.sheet.place}, title", day_first=False).local_s
    prices = np.concatenate([rows.numbers(f"he_{hour}") for hour in range(1, 25)])
    stamps = _fixed_offset(midnight_s + HOUR_S * np.arange(24), -5)  # MISO keeps standard time all year
    return [Piece("MISO day-ahead prices", stamps, {"energy": prices}, node=name)]


def _entsoe(rows: Download, node: str | None) -> list[Piece]:
    clock, title = (to_text(rows.header[rows.index(column) or 0]) for column in ("mtu", "day_ahead_price"))
    zone = next((zone for word, zone in _ENTSOE_ZONES.items() if word in fold(clock)), None)
    if zone is None:
        raise InputError(f"{rows.sheet.place}: the clock of {shown(clock)} is not known. Download it in CET or UTC.")
    starts = [re.split(r" - | \(", to_text(cell))[0] for cell in rows.cells("mtu")]
    local_s = read_times(starts, rows.place, day_first=True).local_s
    # The hour that the clocks skip is there as a row with no price.
    skipped = on_local_clock(local_s, ZoneInfo(zone))[1] & np.array([*map(is_blank, rows.cells("day_ahead_price"))])
    rows = replace(rows, positions=np.array(rows.positions)[~skipped].tolist())
    scale = scale_of(title, split_unit(title)[1], PRICE_UNIT)
    area = next((to_text(cell)[4:] for cell in rows.header if to_text(cell).startswith("BZN|")), "")
    columns = {"energy": rows.numbers("day_ahead_price", scale.typed_unit) * scale.factor}
    stamps = rows.on_clock(local_s[~skipped], zone)
    return [Piece("ENTSO-E day-ahead prices", stamps, columns, scale.currency or "EUR", area)]


def _aemo(rows: Download, node: str | None) -> list[Piece]:
    rows, name = rows.at_node("region", node)
    dates = rows.cells("settlementdate")
    ends_s = read_times(dates, rows.place, day_first=True).local_s
    stamps = _fixed_offset(ends_s - (usual_step_s(np.sort(ends_s)) or 300), 10)  # market time has no clock changes
    return [Piece("AEMO regional prices", stamps, {"energy": rows.numbers("rrp")}, "AUD", name)]


# The start of some column titles of each format, and its reader.
FORMATS: dict[tuple[str, ...], Reader] = {
    ("delivery_date", "hour_ending", "settlement_point_price"): _ercot_energy,
    ("delivery_date", "hour_ending", "regup"): _ercot_reserves,
    ("datetime_beginning_utc", "total_lmp"): _pjm_energy,
    ("datetime_beginning_utc", "reg_ccp"): _pjm_reserves,
    ("datetime_beginning_utc", "ancillary_service"): _pjm_services,
    ("datetime_beginning_utc", "rega_hourly"): _pjm_mileage,
    ("time_stamp", "name", "ptid"): _nyiso,
    ("intervalstarttime_gmt", "lmp_type"): _caiso,
    ("node", "value", "he_24"): _miso,
    ("mtu", "day_ahead_price"): _entsoe,
    ("settlementdate", "rrp"): _aemo,
}
