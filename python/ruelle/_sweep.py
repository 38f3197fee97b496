"""Any quantity on arrays of points."""

from __future__ import annotations

import json
import math
import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._arrays import array, axis, too_many
from ._base import DIGITS, Base, keeping, options, switches
from ._numbers import text, word
from ._value import _need, value_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from ._native import _Place, _Report


@dataclass(frozen=True, eq=False)
class Sweep:
    """A function on a grid. The arrays have one shape, and are real where they can be.

    Attributes:
        s: The points' s, rounded to double precision.
        w: The same for w.
        value: The function, rounded to double precision; NaN where it has no value.
        error: Its distance from the true value is at most this, proved or estimated as `status` says.
        status: `proved`, `estimated`, `diverges`, `tie`, `refused` or `unreached`.
        reason: Why a point is not proved; empty where it is.
        values: Each `Value` with all its digits; None where there is none, or only one in double precision.
        notes: What a reader must know so as not to misread the numbers.
        set: The values of each name that was varied, rounded to double precision.
    """

    s: NDArray[Any]
    w: NDArray[Any]
    value: NDArray[Any]
    error: NDArray[Any]
    status: NDArray[Any]
    reason: NDArray[Any] = field(repr=False)
    values: NDArray[Any] = field(repr=False)
    notes: tuple[str, ...]
    set: Mapping[str, NDArray[Any]] = field(default_factory=dict, repr=False)

    def to_pandas(self) -> Any:
        """A `DataFrame` with a row for each point, and a column for each name of `set` and each array but `values`."""
        names = ("s", "w", "value", "error", "status", "reason")
        columns = {**{f"set_{key}" if key in names else key: x for key, x in self.set.items()}}
        columns.update({name: getattr(self, name) for name in names})
        return _need("pandas", "pandas").DataFrame({name: x.ravel() for name, x in columns.items()})


def one_row_each(table: dict[str, list[Any]], name: str | None) -> dict[str, list[Any]]:
    """The row of that name for each point of a command's sweep. A point without a value has only one row."""
    names = list(dict.fromkeys(filter(None, table.get("name", []))))
    if not names:
        return table
    if name not in names and (name is not None or len(names) > 1):
        raise ValueError(f"name: the command gives {', '.join(names)}; choose one of them, or call table")
    rows: list[dict[str, Any]] = []
    last = None
    for cells in zip(*table.values(), strict=True):
        row = dict(zip(table, cells, strict=True))
        point = row["value"] and json.loads(row["value"]["extra"])["point"]
        if point is None or point != last:
            last = point
            absent = {"value": None, "status": "refused", "reason": f"there is no {name} here"}
            rows.append(row if row["value"] is None else {**row, **absent})
        if row["name"] == (name or names[0]):
            rows[-1] = row
    return {column: [row[column] for row in rows] for column in table}


def gathered(
    report: _Report, name: str | None, varied: list[str], places: list[_Place], shape: tuple[int, ...]
) -> Sweep:
    """The rows of a report as arrays of that shape. The `varied` names have their values in the places."""
    table = one_row_each(report["table"], name)
    entries = table["value"]

    def grid(items: Any, kind: type) -> NDArray[Any]:
        return array(list(items), kind).reshape(shape)

    def coordinate(name: str, default: float) -> NDArray[Any]:
        parts = zip(table[f"{name}_re"], table[f"{name}_im"], strict=True)
        z = grid((default if re is None else complex(re, im) for re, im in parts), complex)
        return z if z.imag.any() else z.real.copy()

    value = grid((entry["rounded"] if entry else math.nan for entry in entries), complex)
    return Sweep(
        s=coordinate("s", 1),
        w=coordinate("w", 0),
        value=value.real.copy() if all(entry["is_real"] for entry in entries if entry) else value,
        error=grid((entry["rounded_error"] if entry else math.nan for entry in entries), float),
        status=grid(table["status"], str),
        reason=grid((reason or "" for reason in table["reason"]), object),
        values=grid((entry and entry["parts"] and value_of(entry) for entry in entries), object),
        notes=tuple(report["notes"]),
        set={key: grid((_native.rounded(place[2][k][1]) for place in places), float) for k, key in enumerate(varied)},
    )


class Sweeps(Base):
    def sweep(
        self,
        function: str = "lambda",
        *,
        s: Any = None,
        w: Any = None,
        set: Mapping[str, Any] | None = None,
        name: str | None = None,
        double: bool = False,
        digits: int = DIGITS,
    ) -> Sweep:
        """A function at many points, on all the threads. A point without a value does not end the sweep.

        Args:
            function: `lambda`, `pressure`, `sigma`, `dimension`, or any command with its options, such as
                `"integrate x --derivative a"`.
            s: A number, an array of numbers, or exact points as `"A..B:POINTS"`. The default is 1.
            w: The same; the default is 0.
            set: The same for names in the system's `let`. All these arrays are broadcast together.
            name: The value that is wanted, if the command gives several.
            double: Estimate λ or Λ to ten digits, in double precision where that is enough. It is much faster.
            digits: Significant digits.
        """
        import numpy as np

        if self._dry:
            raise ValueError("a sweep has no forecast; ask for that of one of its points")
        settings = {word("set", key): axis(key, points) for key, points in dict(set or {}).items()}
        axes = [axis("s", 1 if s is None else s), axis("w", 0 if w is None else w), *settings.values()]
        shape = np.broadcast_shapes(*(points.shape for points in axes))
        if math.prod(shape) > _native.MOST_POINTS:
            raise too_many("sweep")
        places = [
            (
                text("s", at_s),
                text("w", at_w),
                [(key, text(key, x)) for key, x in zip(settings, values, strict=True)],
            )
            for at_s, at_w, *values in zip(*(np.broadcast_to(points, shape).flat for points in axes), strict=True)
        ]
        # The places replace the values of these two options. They are passed so that a misuse is refused.
        named = options(digits=digits, **{key: 1 for key, points in (("s", s), ("w", w)) if points is not None})
        words = ["sweep", *named, *switches(double=double), *shlex.split(word("function", function))]
        with keeping(lambda done, report: gathered(report, name, list(settings), [places[k] for k in done], (-1,))):
            report, _ = self._answer(words, places)
        return gathered(report, name, list(settings), places, shape)
