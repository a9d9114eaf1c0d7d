"""A log of repairable systems: their failures, and the ages between which each was observed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reltui.core import checks
from reltui.core.checks import Array, Indices, Mask
from reltui.core.errors import InputError
from reltui.core.laws.distribution import Column

Names = Sequence[Any] | Column
# In place of an age: each system was observed up to its last failure (failure truncation).
LAST = "last"


@dataclass(frozen=True, eq=False)
class Log:
    """`times`, `counts` and `owners` have a value for each row of failures; the others, one for each system."""

    times: Array
    counts: Array
    owners: Indices
    names: list[Any]
    ends: Array
    # The systems with no end of observation in the log, and whether their last failure was taken for it.
    unclosed: Mask
    ends_at_failure: bool
    # The age after which each system was at risk, which is 0 if it was observed from new.
    entries: Array

    @property
    def has_late_entry(self) -> bool:
        return bool(self.entries.any())

    @property
    def lengths(self) -> Array:
        """How long each system was observed for."""
        return self.ends - self.entries

    @cached_property
    def unobserved(self) -> list[tuple[float, float]]:
        """The spans of age, up to the last one observed, in which no system was at risk."""
        observed = self.lengths > 0
        entries, ends = np.sort(self.entries[observed]), np.append(0.0, np.sort(self.ends[observed])[:-1])
        return list(zip(ends[ends < entries].tolist(), entries[ends < entries].tolist(), strict=True))


def numbered(systems: Names | None, length: int) -> tuple[list[Any], Indices]:
    """The distinct names, and each row's place among them."""
    if systems is None:
        return ["1"], np.zeros(length, np.intp)
    if not hasattr(systems, "__len__") or len(systems) != length:
        raise InputError(f"systems must have a name for each of the {length} times", field="systems")
    if isinstance(systems, np.ndarray) and systems.dtype.kind in "iu" and systems.ndim == 1:
        if systems.min() >= 0 and systems.max() < 2 * length:
            # Small numbers are ranked by counting, which spares a sort.
            present = np.bincount(systems.astype(np.intp)) > 0
            return np.flatnonzero(present).tolist(), (np.cumsum(present) - 1)[systems]
        names, owners = np.unique(systems, return_inverse=True)
        return names.tolist(), owners
    return checks.numbered_names(systems)


def running_totals(values: Array, owners: Indices) -> Array:
    """The sum of each system's values so far. Each system's rows must be together."""
    totals = np.cumsum(values)
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    before = np.append(0.0, totals)[firsts]
    return np.asarray(totals - np.repeat(before, np.diff(firsts, append=len(owners))))


def repeats(owners: Indices, among: Mask) -> Indices:
    """Of the rows `among`, those that are not the first of their system."""
    rows = np.flatnonzero(among)
    return np.delete(rows, np.unique(owners[rows], return_index=True)[1])


def _entries(entry: ArrayLike | None, owners: Indices, names: list[Any]) -> Array:
    """Each system's age at entry, from one for all the rows or one for each."""
    entries = np.zeros(len(names))
    if entry is None:
        return entries
    given = checks.times("entry", entry)
    given = np.repeat(given, len(owners)) if len(given) == 1 else checks.column("entry", given, len(owners))
    entries[owners[::-1]] = given[::-1]
    problem = "a system has one age at entry, but this is {} and its first row has {}"
    checks.each_row("entry", given == entries[owners], problem, given, entries[owners])
    return entries


def checked_log(
    times: ArrayLike,
    failed: ArrayLike | None,
    systems: Names | None,
    counts: ArrayLike | None,
    end: float | str | None,
    entry: ArrayLike | None = None,
) -> Log:
    ages = checks.times("times", times)
    problem = "failed is 1 for a failure and 0 for an end, not {}"
    closing = ~checks.flags("failed", np.ones(len(ages)) if failed is None else failed, len(ages), problem)
    weights = np.ones(len(ages)) if counts is None else checks.counts("counts", counts, len(ages))
    problem = "an end closes one system, so its count cannot be {}: give the failures a row of their own"
    checks.each_row("counts", ~closing | (weights <= 1), problem, weights)
    names, owners = numbered(systems, len(ages))
    entries = _entries(entry, owners, names)

    if len(again := repeats(owners, closing)):
        row = int(again[0])
        raise InputError(f"this is a second end of system {names[owners[row]]}'s observation", field="failed", row=row)
    ends = np.full(len(names), np.nan)
    ends[owners[closing]] = ages[closing]
    unclosed = np.isnan(ends)
    given = end if end is None or (isinstance(end, str) and end == LAST) else checks.positive("end", end)
    if given == LAST:
        latest = entries.copy()
        np.maximum.at(latest, owners, ages)
        ends[unclosed] = latest[unclosed]
    elif given is not None:
        ends[unclosed] = given
    elif unclosed.any():
        first, others = names[int(np.argmax(unclosed))], int(unclosed.sum()) - 1
        which = f"system {first} and {others} more have" if others else f"system {first} has"
        raise InputError(f"{which} no end row: give the age at which observation ended", field="end")

    failing = ~closing & (weights > 0)
    if (late := failing & (ages > ends[owners])).any():
        row = int(np.argmax(late))
        ended = f"the observation of system {names[owners[row]]} ended, at {ends[owners[row]]:.12g}"
        raise InputError(f"this failure, at age {ages[row]:.12g}, comes after {ended}", field="times", row=row)
    if late_entry := entries.any():
        entered = entries[owners]
        problem = "this failure, at age {}, does not come after its system's entry, at {}: count every age from new"
        checks.each_row("times", ~failing | (ages > entered) | (entered == 0), problem, ages, entered)
        problem = "this system enters at age {}, but its observation ends at {}"
        checks.each_row("entry", entered <= ends[owners], problem, entered, ends[owners])
        # A system that ends as it enters shows nothing, and must not stretch the ages that were observed.
        entries, ends = (np.where(entries == ends, 0.0, values) for values in (entries, ends))
    if not checks.total("times", ends):
        when = "as it begins" if late_entry else "at age 0"
        raise InputError(f"every observation ends {when}, so nothing was observed", field="times")
    return Log(ages[failing], weights[failing], owners[failing], names, ends, unclosed, given == LAST, entries)
