"""What a study may vary: an input of cost or finance, a line's quantity or unit cost, or a curve's coefficient."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from pshxl.catalog.costs import cost_lines
from pshxl.catalog.inputs import Input, group
from pshxl.errors import InputError
from pshxl.parse.values import fold, shown, suggestion, to_choice, to_text
from pshxl.udfs.cost_case import CostCase, override_input

KINDS = ("value", "factor")
_FACTOR = Input("factor", "a multiple of the base value", low=0, high=1000)
_FIXED = ("model", "assumptions", "rate_basis", "dollar_year", "price_year", "escalation_rate")


class Place(NamedTuple):
    part: str  # cost, finance, line or curve
    key: Any
    field: str = ""


@dataclass(frozen=True)
class Variable:
    name: str
    label: str
    spec: Input  # what its values must be
    places: tuple[Place, ...]
    is_factor: bool

    def read(self, value: Any) -> Any:
        return self.spec.read(value)


def _places(name: str, case: CostCase) -> tuple[Input, str, list[Place]]:
    """An input that cost and finance share is varied in both, but for the size, which finance takes from cost."""
    found = [
        (part, hit[0])
        for part, own in (("cost", case.inputs), ("finance", group("finance")))
        if (hit := own.find(name)) and not hit[1]
    ]
    if found:
        spec = found[0][1]
        if spec.key in _FIXED or spec.kind == "text":
            raise InputError(f"{spec.key} cannot be varied")
        return spec, spec.label, [Place(part, each.key) for part, each in found[: 1 if spec.key == "power_mw" else 2]]
    owner, _, field = name.rpartition(".")
    lines = {fold(text): line for line in cost_lines(case.model) for text in (line.label, line.key)}
    if fold(field) in ("quantity", "unit_cost") and fold(owner) in lines:
        spec = override_input(lines[fold(owner)], fold(field))
        return spec, spec.label, [Place("line", lines[fold(owner)].key, fold(field))]
    curves = {fold(key.name): key for key in case.curves.by_key}
    if fold(field) in ("a", "b", "c") and fold(owner) in curves:
        label = f"{owner.replace('_', ' ').capitalize()}, coefficient {fold(field)}"
        return Input(name, label), label, [Place("curve", curves[fold(owner)], fold(field))]
    known = [*case.inputs, *group("finance"), *(f"{line.key}.unit_cost" for line in lines.values())]
    raise InputError(
        f"{shown(name)} is no input of the {case.model} model or of finance, nor line.quantity, line.unit_cost or "
        f"curve.a.{suggestion(name, known)}"
    )


def read_variable(record: Mapping[str, Any], case: CostCase) -> Variable:
    """From a row's `input` and `kind`. Names joined by & move together."""
    name = to_text(record.get("input"))
    parts = [_places(each.strip(), case) for each in ([name] if "O&M" in name.upper() else name.split("&"))]
    spec, is_factor = parts[0][0], to_choice(record.get("kind", KINDS[0]), KINDS) == "factor"
    if (
        any((each.unit, each.kind, each.choices) != (spec.unit, spec.kind, spec.choices) for each, _, _ in parts)
        and not is_factor
    ):
        raise InputError(f"{shown(name)} joins things of different units; give factors")
    if is_factor and not all(each.numeric for each, _, _ in parts):
        raise InputError(f"{shown(name)} is a choice, so its kind must be value")
    places = tuple(place for _, _, own in parts for place in own)
    return Variable(name, " & ".join(label for _, label, _ in parts), _FACTOR if is_factor else spec, places, is_factor)
