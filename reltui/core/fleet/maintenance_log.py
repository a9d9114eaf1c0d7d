"""A log of work orders, cut to the window in which it was kept, and the outages that they make."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Indices, Mask
from reltui.core.errors import InputError
from reltui.core.fleet.recurrence_log import Names

# The name of the only asset of a log that names none, and of a cause that is left blank.
THE_ASSET, NO_CAUSE = "the asset", "not given"
# Sums of times over a window that is longer or shorter could overflow or underflow.
_LONGEST, _SHORTEST = 1e100, 1e-100


class Window(NamedTuple):
    start: float
    end: float

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class Orders:
    """The orders that reach into the window. Their times count from its start, and are cut to it.

    An open order has no length, so its `up` is its `down`.
    """

    window: Window
    down: Array
    up: Array
    open: Mask
    corrective: Mask
    # Each order's place among the names of the assets, and of the causes. A log may have no causes.
    owners: Indices
    assets: list[str]
    reasons: Indices
    causes: list[str]
    # How many orders lay wholly outside the window, and how many were cut at its edges.
    outside: int
    cut: int

    @cached_property
    def stops(self) -> Outages:
        """The outages under all the orders, planned ones too."""
        return outages(self.owners, self.down, self.up)


class Outages(NamedTuple):
    """The spans under some orders, with overlaps counted once, by owner and then by time."""

    owners: Indices
    start: Array
    end: Array
    # For each of those orders, the outage that it lies in.
    of_order: Indices

    def totals(self, owners: int) -> Array:
        return np.bincount(self.owners, self.end - self.start, owners).astype(np.float64)


def outages(owners: Indices, down: Array, up: Array) -> Outages:
    """A sweep through the orders' starts and ends, which counts how many are under way."""
    count, times, whose = len(down), np.append(down, up), np.append(owners, owners)
    # The sort is stable, so at one instant the starts come first, and orders that touch are joined.
    order = np.lexsort((times, whose))
    begins = order < count
    under_way = np.cumsum(np.where(begins, 1, -1))
    first = begins & (under_way == 1)
    of_order = np.empty(count, np.intp)
    of_order[order[begins]] = (np.cumsum(first) - 1)[begins]
    return Outages(whose[order[first]], times[order[first]], times[order[under_way == 0]], of_order)


def _numbered(field: str, names: Names, length: int, blank: str = "") -> tuple[list[str], Indices]:
    if isinstance(names, str) or not hasattr(names, "__len__") or len(names) != length:
        raise InputError(f"{field} must have a name for each of the {length} orders", field=field)
    # None and NaN are how a missing name arrives.
    texts = ["" if name is None or name != name else str(name).strip() for name in names]
    distinct = {text: place for place, text in enumerate(dict.fromkeys(texts))}
    found, places = checks.numbered_names([text or blank for text in distinct])
    return found, places[np.fromiter(map(distinct.__getitem__, texts), np.intp, length)]


def _window(down: Array, up: Array, start: float | None, end: float | None) -> Window:
    window = Window(
        float(down.min()) if start is None else checks.finite("start", start),
        float(up.max()) if end is None else checks.finite("end", end),
    )
    if not window.length > _SHORTEST:
        raise InputError("the window must end after it starts", field="start" if end is None else "end")
    if not window.length < _LONGEST:
        raise InputError(f"the window must be shorter than {_LONGEST:g}", field="end")
    return window


def checked_orders(
    assets: Names | None,
    down: ArrayLike,
    up: ArrayLike,
    corrective: ArrayLike | None = None,
    causes: Names | None = None,
    start: float | None = None,
    end: float | None = None,
) -> Orders:
    """`up` is NaN for an open order. The window is by default from the first time to the last."""
    began = checks.column("down", down)
    ended = checks.column("up", up, len(began))
    checks.each_row("down", np.isfinite(began), "an order must start at a finite time, not {}", began)
    checks.each_row("up", ~np.isinf(ended), "an order must end at a finite time, not {}", ended)
    checks.each_row("up", ~(ended < began), "this order ends before it starts")
    given = np.ones(len(began)) if corrective is None else corrective
    is_corrective = checks.flags("corrective", given, len(began), "corrective is 1 or 0, not {}")
    nobody = np.zeros(len(began), np.intp)
    names, owners = ([THE_ASSET], nobody) if assets is None else _numbered("assets", assets, len(began))
    if "" in names:
        checks.each_row("assets", owners != names.index(""), "this order names no asset")
    named, reasons = ([], nobody) if causes is None else _numbered("causes", causes, len(began), NO_CAUSE)

    is_open = np.isnan(ended)
    ended = np.where(is_open, began, ended)
    window = _window(began, ended, start, end)
    # An order that only touches the window lies outside it, unless it has no length.
    reaches_in = (began < window.end) & (ended > window.start)
    inside = reaches_in | ((began == ended) & (window.start <= began) & (began <= window.end))
    if not inside.any():
        raise InputError("no order lies in this window", field="end" if window.end <= began.min() else "start")
    return Orders(
        window,
        np.maximum(began[inside], window.start) - window.start,
        np.minimum(ended[inside], window.end) - window.start,
        is_open[inside],
        is_corrective[inside],
        owners[inside],
        names,
        reasons[inside],
        named,
        outside=int((~inside).sum()),
        cut=int((inside & ((began < window.start) | (ended > window.end))).sum()),
    )
