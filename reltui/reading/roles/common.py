"""The roles that several kinds of data share."""

from reltui.reading.table.headers import Role

START = Role("start", "the start", ("start",))
END = Role("end", "the end", ("end",))
INTERVAL = Role("interval", "the interval", ("interval", "time"), ("interval",))
FAILURES = Role("failures", "the number of failures", ("failures",))
CUMULATIVE_FAILURES = Role("cumulative_failures", "the failures so far", ("cumulative_failures",))
COUNT = Role("count", "the count", ("count",))
