"""A model's cost curves: the shipped ones, changed by the user's coefficients, points and land values."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from math import inf, isclose
from statistics import fmean
from typing import Any

from pshxl.errors import InputError, Problems, located
from pshxl.models.cost.curves import FORMS, Curve, CurveKey, Curves, Fit, fit_points
from pshxl.parse.tables import Cells, Rows, is_empty, read_table, to_rows
from pshxl.parse.values import fold, is_blank, shown, suggestion, to_choice, to_number, to_text
from pshxl.resources import TEMPLATES, shipped_table

LAND_COLUMNS = ("farm_real_estate_usd_per_acre", "cropland_usd_per_acre", "pasture_usd_per_acre")
FIT_COLUMNS = ("form", "a", "b", "c", "r_squared", "x_min", "x_max", "points")
UNUSED_COEFFICIENTS = "fitted; the edited coefficients are not used"
ByKey = dict[CurveKey, Curve]


def shipped_rows(name: str) -> Rows:
    """A shipped table as a user would pass it, or no rows if the model has no such table."""
    rows = shipped_table(name) if (TEMPLATES / f"{name}.csv").exists() else ()
    return [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []


def _number(record: Mapping[str, Any], column: str, default: float | None = None, unit: str = "") -> float:
    with located(column):
        value = record.get(column)
        return default if is_blank(value) and default is not None else to_number(value, unit)


def _key(record: Mapping[str, Any]) -> CurveKey:
    component, station, condition, variant = (fold(record.get(field)) for field in CurveKey._fields[:4])
    limits = (_number(record, field, inf) for field in CurveKey._fields[4:])
    return CurveKey(component, station, condition, variant.upper() if component == "land" else variant, *limits)


@cache
def _by_name(keys: tuple[CurveKey, ...]) -> dict[str, CurveKey]:
    return {key.name: key for key in keys}


def _known_key(record: Mapping[str, Any], curves: ByKey) -> CurveKey:
    if "curve" in record and "component" not in record:
        names = _by_name(tuple(curves))
        return names.get(record["curve"]) or names[to_choice(record["curve"], names)]
    if (key := _key(record)) not in curves:
        raise InputError(f"there is no curve '{key.name}'.{suggestion(key.name, (other.name for other in curves))}")
    return key


def _fit(record: Mapping[str, Any], form: str = "") -> Fit:
    with located("form"):
        form = to_choice(record.get("form", form), FORMS)
    a, b, c = (_number(record, name) if at < FORMS[form] else 0.0 for at, name in enumerate("abc"))
    r_squared = _number(record, "r_squared") if "r_squared" in record else None
    reach = _number(record, "x_min", -inf), _number(record, "x_max", inf)
    return Fit(form, a, b, c, r_squared, *reach, int(_number(record, "points", 0)))


def _same(one: Fit, other: Fit) -> bool:
    return one.form == other.form and all(isclose(getattr(one, n), getattr(other, n), rel_tol=1e-9) for n in "abc")


def with_coefficients(curves: ByKey, cells: Cells) -> ByKey:
    """`curves` with those that the table names replaced."""
    optional = (*CurveKey._fields, "curve", "form", *FIT_COLUMNS[2:], "basis")
    table = read_table(cells, "curves", ("a",), optional, ignore=lambda title: title in ("x", "class_of"))
    changed: ByKey = {}
    problems = Problems()
    for place, record in table.records():
        with problems.gather(), located(place):
            if (key := _known_key(record, curves)) in changed:
                raise InputError(f"the curve '{key.name}' is given twice")
            old = curves[key]
            fit = _fit(record, old.fit.form)
            basis = to_text(record.get("basis")) or (old.basis if _same(fit, old.fit) else "edited")
            changed[key] = replace(old, fit=fit, basis=basis)
    problems.raise_any()
    return curves | changed


def read_points(curves: ByKey, cells: Cells) -> dict[CurveKey, list[tuple[float, float]]]:
    points: dict[CurveKey, list[tuple[float, float]]] = {}
    problems = Problems()
    for place, record in read_table(cells, "points", ("x", "y"), (*CurveKey._fields, "curve")).records():
        with problems.gather(), located(place):
            points.setdefault(_known_key(record, curves), []).append((_number(record, "x"), _number(record, "y")))
    problems.raise_any()
    return points


def with_points(curves: ByKey, cells: Cells, published: ByKey) -> ByKey:
    """`curves` with each one that has points fitted to them, in its own form."""
    fitted: ByKey = {}
    for key, points in read_points(curves, cells).items():
        old, original = curves[key], published[key].fit
        x, y = zip(*points, strict=True)
        with located(f"points of '{key.name}'"):
            fit = fit_points(x, y, old.fit.form)
        edited = old.fit.form == original.form and not old.fit.points and not _same(old.fit, original)
        fitted[key] = replace(old, fit=fit, basis=UNUSED_COEFFICIENTS if edited else "fitted")
    return curves | fitted


def land_curves(cells: Cells) -> ByKey:
    """Each location's mean land value, as a constant curve. One with no values takes that of the US."""
    states = {row["state"] for row in shipped_table("land_values")}
    values: dict[str, list[float]] = {}
    for place, record in read_table(cells, "land values", ("state",), LAND_COLUMNS).records():
        with located(place):
            state = to_text(record.get("state")).upper()
            if state not in states or state in values:
                raise InputError(f"{shown(state)} is not a state's code, or is given twice")
            values[state] = [_number(record, name, unit="USD/acre") for name in LAND_COLUMNS if name in record]
            if min(values[state], default=0) < 0:
                raise InputError(f"a value of {min(values[state]):g} is not allowed; use 0 or more")
    if not all(values.values()) and not values.get("US"):
        raise InputError("land values: the US row needs a value, since a state with none takes it")
    keys = {CurveKey("land", variant=state): own or values["US"] for state, own in values.items()}
    return {
        k: Curve(k, Fit("constant", fmean(own)), "mean of land values", y_unit="USD/acre") for k, own in keys.items()
    }


@cache
def published_curves(model: str) -> ByKey:
    """`templates/curves/<model>.csv` as printed, with no curve fitted."""
    rows = shipped_table(f"curves/{model}") if shipped_rows(f"curves/{model}") else ()
    curves = (Curve(_key(r), _fit(r), "published", r["x"], r["y_unit"], r["class_of"]) for r in rows)
    land = land_curves(shipped_rows("land_values")) if model == "nrel" else {}
    return {curve.key: curve for curve in curves} | land


def build_curves(model: str, coefficients: Cells = None, points: Cells = None, land: Cells = None) -> Curves:
    """The published curves, with whichever of the three tables are given laid over them."""
    curves = published = published_curves(model)
    if not is_empty(coefficients):
        curves = with_coefficients(curves, coefficients)
    if not is_empty(points):
        curves = with_points(curves, points, published)
    return Curves((curves | ({} if is_empty(land) else land_curves(land))).values())


@cache
def shipped_curves(model: str) -> Curves:
    return build_curves(model, points=shipped_rows(f"curves/{model}_points"))


def read_curves(model: str, cells: Cells) -> Curves:
    """The `curves` argument: a table of coefficients, of points or of land values, laid over the shipped curves."""
    shipped = shipped_curves(model)
    if is_empty(cells):
        return shipped
    titles = {fold(value) for row in to_rows(cells)[:10] for value in row if isinstance(value, str)}
    if titles & set(LAND_COLUMNS):
        return Curves((shipped.by_key | land_curves(cells)).values())
    if "y" in titles and "a" not in titles:
        return Curves(with_points(shipped.by_key, cells, published_curves(model)).values())
    published = published_curves(model)
    changed = {key: c for key, c in with_coefficients(published, cells).items() if c is not published[key]}
    return Curves((shipped.by_key | changed).values())


def fit_cells(fit: Fit) -> list[Any]:
    """A fit as the cells under `FIT_COLUMNS`."""
    terms = [getattr(fit, name) if at < FORMS[fit.form] else "" for at, name in enumerate("abc")]
    reach = [x if abs(x) < inf else "" for x in (fit.x_min, fit.x_max)]
    return [fit.form, *terms, "" if fit.r_squared is None else fit.r_squared, *reach, fit.points or ""]


def curve_rows(curves: Iterable[Curve]) -> Rows:
    """Curves as a table that `read_curves` takes back."""
    return [["curve", *FIT_COLUMNS, "basis"], *([c.key.name, *fit_cells(c.fit), c.basis] for c in curves)]
