"""A fleet and its survivors, from life data."""

import numpy as np

from reltui.core.fleet.forecast import Fleet, fleet_of
from reltui.reading.life.data import life_rows, read_life_as
from reltui.reading.options import ReadOptions
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.records import Records
from reltui.reading.table.table import Table


def read_fleet(table: Table, options: ReadOptions) -> Records[Fleet]:
    """Life data as `fit` reads them. Every suspension is a unit still in service."""
    return read_life_as(table, options, _fleet)


def _fleet(columns: Columns) -> Fleet:
    rows, data = life_rows(columns)
    running, counts = np.isinf(rows.end), np.ones(len(rows.end)) if rows.counts is None else rows.counts
    return fleet_of(data, rows.start[running], counts[running])
