"""A fleet and its survivors, from life data."""

import numpy as np

from reltui.core.fleet.forecast import Fleet, fleet_of
from reltui.reading.life.data import LIFE_ROLES, checked_life, life_rows
from reltui.reading.options import ReadOptions
from reltui.reading.roles.assignment import Columns
from reltui.reading.roles.records import Records, quiet_overflow, records
from reltui.reading.table.table import Table


@quiet_overflow
def read_fleet(table: Table, options: ReadOptions) -> Records[Fleet]:
    """Life data as `fit` reads them. Every suspension is a unit still in service."""
    columns = Columns(table, options, LIFE_ROLES)
    rows, entry = life_rows(columns)
    data, running = checked_life(columns, rows, entry), np.isinf(rows.end)
    counts = np.ones(len(running)) if rows.counts is None else rows.counts
    return records(fleet_of(data, rows.start[running], counts[running]), columns)
