"""PSH_TORNADO: one thing at a time, from its low value to its high."""

from typing import Any

import numpy as np

from pshxl.errors import Problems, located
from pshxl.models.findings import messages, raise_errors
from pshxl.parse.tables import Cells, Rows, read_table, to_rows, to_scalar
from pshxl.parse.values import to_choice
from pshxl.resources import shipped_table
from pshxl.udfs.cost_case import CostCase
from pshxl.udfs.registry import Messages, worksheet_function
from pshxl.udfs.results import cached_by_content, cell_rows
from pshxl.udfs.studies.valuation import RESULT, STUDY_HELPS, Valuation
from pshxl.udfs.studies.variables import read_variable

PRESETS = tuple(dict.fromkeys(row["preset"] for row in shipped_table("tornado_presets")))
COLUMNS = (
    *("input", "label", "kind", "low", "high", "base_result", "low_result", "high_result"),
    *("low_change", "high_change", "swing", "note"),
)
_ENDS = ("low", "high")


def preset_rows(name: Any) -> Rows:
    with located("ranges"):
        chosen = to_choice(name, PRESETS)
    rows = [list(row.values())[1:] for row in shipped_table("tornado_presets") if row["preset"] == chosen]
    return [["input", "kind", *_ENDS], *([float(c) if c[0].isdigit() else c for c in row] for row in rows)]


@cached_by_content(4)
def _bars(inputs: Cells, ranges: Cells, result: Cells, overrides: Cells, curves: Cells, *money: Cells) -> Rows:
    valuation = Valuation(CostCase.read(inputs, overrides, curves), *money)
    key, rows = RESULT.read(to_scalar(result, "result") or RESULT.default), to_rows(ranges)
    table = read_table(
        preset_rows(rows[0][0]) if len(rows) == 1 == len(rows[0]) else rows, "ranges", ("input", *_ENDS), ("kind",)
    )
    results, findings = valuation.evaluate([key])
    raise_errors(findings)
    base, problems = results[key].item(), Problems()
    bars: Rows = []
    for place, record in table.records():
        with problems.gather(), located(place):
            variable = read_variable(record, valuation.case)
            ends = [variable.read(record.get(end)) for end in _ENDS]
            results, findings = valuation.evaluate([key], [(variable, np.array(ends))])
            found = np.broadcast_to(results[key], 2).tolist()
            errors = [
                f"At {end}: {text}"
                for at, end in enumerate(_ENDS)
                for level, text in messages(findings, at)
                if level == "error"
            ]
            known = [each for each in (base, *found) if not np.isnan(each)]
            swing = max(known) - min(known)
            note = " ".join(errors) or ("It moves nothing here." if swing <= 1e-12 * abs(base) else "")
            shown = [None if np.isnan(each) else each for each in (*found, *(each - base for each in found))]
            bars.append(
                [
                    variable.name,
                    variable.label,
                    "factor" if variable.is_factor else "value",
                    *ends,
                    base,
                    *shown,
                    swing,
                    note,
                ]
            )
    problems.raise_any()
    return cell_rows([COLUMNS, *sorted(bars, key=lambda bar: -bar[-2])])


def _messages(*arguments: Cells) -> Messages:
    return [("warning", f"Tornado, {row[0]}: {row[-1]}") for row in _bars(*arguments)[1:] if row[-1]]


@worksheet_function(
    {
        **STUDY_HELPS,
        "ranges": f"A table headed input, low, high and optionally kind (value or factor); or {', '.join(PRESETS)}.",
        "result": f"{', '.join(RESULT.choices)}. Left out, the first.",
    },
    _messages,
)
def PSH_TORNADO(
    inputs: Cells,
    ranges: Cells,
    result: Cells = None,
    overrides: Cells = None,
    curves: Cells = None,
    finance: Cells = None,
    plant: Cells = None,
    prices: Cells = None,
) -> Rows:
    """The result with each input in turn at its low and its high, under a header, widest swing first."""
    return [list(row) for row in _bars(inputs, ranges, result, overrides, curves, finance, plant, prices)]
