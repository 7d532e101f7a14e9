"""Results as cells, and a cache for those that are slow to compute."""

import hashlib
import math
import pickle
from collections import OrderedDict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from io import BytesIO
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from pshxl.errors import InputError, located
from pshxl.models.outputs import Output
from pshxl.parse.tables import Cells, Rows, to_scalar
from pshxl.parse.values import fold, to_choice
from pshxl.udfs.registry import Messages

F = TypeVar("F", bound=Callable[..., Any])
OUTPUT_HELP = "The key of one result. Left out, the whole block is returned: key, value, unit, label."
_CACHES: list[OrderedDict[bytes, Any]] = []


class Missing(NamedTuple):
    """A result that does not exist. A block shows the words; asked for by itself, it is an error."""

    words: str


def cell(value: Any) -> float | int | str:
    """A value as every host can carry it: flags as yes or no, nothing as empty text, never numpy or NaN."""
    if isinstance(value, Missing):
        return value.words
    if isinstance(value, np.ndarray | np.generic):
        value = value.item()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and not math.isfinite(value):
        raise ArithmeticError(f"a result is {value}")  # a host would show a blank, which SUM swallows
    return "" if value is None else value


def cell_rows(rows: Sequence[Sequence[Any]]) -> Rows:
    width = max(map(len, rows))
    return [[*map(cell, row), *[""] * (width - len(row))] for row in rows]


def labelled(outputs: Sequence[Output], values: Mapping[str, Any], output: Cells = None) -> Any:
    """The one result that `output` names, or a row for each: key, value, unit, label."""
    wanted = to_scalar(output, "output")
    if wanted is None:
        return cell_rows([[each.key, values[each.key], each.unit, each.label] for each in outputs])
    by_label = {fold(each.label): each.key for each in outputs}
    with located("output"):
        key = to_choice(by_label.get(fold(wanted), wanted), (each.key for each in outputs))
    if isinstance(values[key], Missing):
        raise InputError(f"{key}: {values[key].words}")
    return cell(values[key])


def holding(checks: Iterable[tuple[object, str, str]]) -> Messages:
    """Of (condition, level, words), the messages whose condition is true."""
    return [(level, words) for holds, level, words in checks if holds]


def cached_by_content(size: int) -> Callable[[F], F]:
    """Remember the last `size` results by the content of the arguments. Callers must not change a result."""

    def decorate(compute: F) -> F:
        results: OrderedDict[bytes, Any] = OrderedDict()
        _CACHES.append(results)

        @wraps(compute)
        def cached(*arguments: Any) -> Any:
            buffer = BytesIO()
            pickler = pickle.Pickler(buffer, protocol=5)
            pickler.fast = True  # no memo, so equal content gives equal bytes whatever objects are shared
            pickler.dump(arguments)
            key = hashlib.blake2b(buffer.getvalue(), digest_size=20).digest()
            if key not in results:
                results[key] = compute(*arguments)
                if len(results) > size:
                    results.popitem(last=False)
            results.move_to_end(key)
            return results[key]

        return cast(F, cached)

    return decorate


def clear_caches() -> None:
    for results in _CACHES:
        results.clear()
