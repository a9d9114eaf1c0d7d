"""The layouts of a maintenance log: orders with an end or a length, and changes of state."""

from functools import lru_cache

import numpy as np

from reltui.reading.fleet.maintenance_words import asset_state_of, is_cancelled, may_be_planned, state_under, work_of
from reltui.reading.options import ReadOptions
from reltui.reading.roles.common import LABELS, TIMES
from reltui.reading.roles.layout import (
    ALLOWED,
    LIKELY,
    RULED_OUT,
    SETTLED,
    Column,
    Given,
    Layout,
    Layouts,
    Role,
    profiles_of,
)
from reltui.reading.roles.matcher import Matcher
from reltui.reading.table.headers import NAMED, PARTIAL, WHOLE, read_header
from reltui.reading.table.profile import GLANCE
from reltui.reading.table.status_words import are_flags, key_of
from reltui.reading.table.table import Table
from reltui.reading.table.vocabulary import INTENDED, LOG_HEADERS

# The meanings of the headers that name each role, the most exact first.
_DOWN, _UP = ("log_down", "log_started", "log_reported"), ("log_up", "log_finished", "log_closed")
_LENGTH = ("log_downtime", "repair", "log_length")
_ASSET = ("log_asset", "system", "machine", "log_place", "item")
_KIND, _CAUSE = ("log_kind", "log_planned", "log_unplanned"), ("log_cause", "mode", "log_fault")
_KNOWN = tuple(LOG_HEADERS)
_INTENDED = INTENDED.split()
# A column that stands for something else than an asset has a header with one of these meanings.
_NO_ASSET = (*_KIND, *_CAUSE, "log_order", "log_stage")
# So many rows show whether a table is a log.
_ROWS_JUDGED = 2000


def _rank(column: Column, meanings: tuple[str, ...]) -> float:
    """The evidence of a header that has one of the meanings, which is more for an earlier one; or else 0."""
    return _rank_of_header(column.heading, meanings)


@lru_cache(maxsize=4096)
def _rank_of_header(heading: str, meanings: tuple[str, ...]) -> float:
    return next(
        (NAMED + 1 - min(place, 4) / 4 for place, one in enumerate(meanings) if read_header(heading).means(one)), 0
    )


def _unnamed(column: Column, found: float) -> float:
    """The evidence for a column whose header does not name the role."""
    return min(found, SETTLED if _rank(column, _KNOWN) else PARTIAL)


def _weigh_moment(column: Column, found: float, given: Given, meanings: tuple[str, ...]) -> float:
    """Dates are taken before numbers. Only a header that speaks of the stoppage itself settles the other dates."""
    dated = [other for other in given.columns if other.kind == "date"]
    if column.kind != "date" and (dated or column.is_clock or column.header.has_word("downtime", "duration")):
        return RULED_OUT
    if column.header.has_word(*_INTENDED):
        return SETTLED
    exact = [other for other in dated if other.header.means(meanings[0]) or _ends_a_stoppage(other, meanings)]
    if exact and column not in exact:
        return SETTLED
    if exact and any(not other.has_whole_days for other in dated if _rank(other, meanings)):
        # A failure's date may stand beside the time at which it began.
        return NAMED + 1 - column.has_whole_days / 2
    return _rank(column, meanings) or _unnamed(column, found)


def _ends_a_stoppage(column: Column, meanings: tuple[str, ...]) -> bool:
    return meanings is _UP and column.header.means("log_finished") and column.header.has_word("downtime", "outage")


def _weigh_down(column: Column, found: float, given: Given) -> float:
    if _rank(column, _UP) and not _rank(column, _DOWN):
        return RULED_OUT
    found = _weigh_moment(column, found, given, _DOWN)
    if column.has_whole_days and found >= WHOLE:
        timed = [other for other in given.columns if other.kind == "date" and not other.has_whole_days]
        return WHOLE if any(_rank(other, _DOWN) for other in timed) else found
    return found


def _weigh_up(column: Column, found: float, given: Given) -> float:
    if (_rank(column, _DOWN) and not _rank(column, _UP)) or ("down" in given and given["down"].kind != column.kind):
        return RULED_OUT
    return _weigh_moment(column, found, given, _UP)


def _weigh_last_day(column: Column, found: float, given: Given) -> float:
    """Orders are counted back from their ends only where nothing says when they began."""
    starts = any(other.kind == "date" and _rank(other, _DOWN) for other in given.columns)
    return found if column.kind == "date" and found >= WHOLE and not starts else RULED_OUT


def _mostly_later(column: Column, given: Given) -> bool:
    if "down" not in given:
        return True
    up, down = column.instants[:GLANCE], given["down"].instants[:GLANCE]
    return bool((up < down).sum() <= (up > down).sum() / 4)


def _weigh_clock(column: Column, found: float, given: Given, day: str) -> float:
    """A time of day belongs to a date that has none. "Down time" is one only beside an "Up time" or the like."""
    date = given.get(day) or given.get("down")
    if not column.is_clock or not date or not date.has_whole_days or _rank(column, ("log_length",)):
        return RULED_OUT
    clocks = [other for other in given.columns if other.is_clock and not _rank(other, ("log_length",))]
    if day == "up" and "down_clock" not in given:
        return RULED_OUT
    if _rank(column, _LENGTH) and (
        column.header.has_word("downtime", "простой", "duration") or not any(_rank(one, _UP) for one in clocks)
    ):
        return RULED_OUT
    own, other = (_DOWN, _UP) if day == "down" else (_UP, _DOWN)
    if rank := _rank(column, own):
        return rank + 1
    if _rank(column, other):
        return RULED_OUT
    return ALLOWED + (column in clocks[day == "up" :][:1]) * (LIKELY if len(clocks) == 1 else PARTIAL)


def _weigh_length(column: Column, found: float, given: Given) -> float:
    if column.header.counts or column.header.has_word("start", "end", "id", "code", "number", "uptime"):
        return RULED_OUT
    if rank := _rank(column, _LENGTH):
        exact = any(other.header.means(_LENGTH[0]) and other.kind == "number" for other in given.columns)
        return SETTLED if exact and not column.header.means(_LENGTH[0]) else rank
    if "durations" in column.traits and not column.is_clock and not column.is_known:
        return WHOLE
    if "state" in given or "up_clock" in given or ("up" in given and "down" in given):
        hinted = column.header.fit("log_downtime", "log_length") or any(form.unit for form in column.cells.forms)
        return min(found, PARTIAL) if hinted else RULED_OUT
    return _unnamed(column, found)


def _weigh_state(column: Column, found: float, given: Given) -> float:
    states = {state_under(column, text) for text in column.codes if text}
    if "up" in states and (len(states - {"", "unwatched"}) > 1 or (found >= WHOLE and "" in states)):
        # Beside orders that have ends, "Running" may only say that the work goes on.
        ended = any(_rank(other, _UP) and other.kind == "date" for other in given.columns)
        return NAMED + 2 if "down" in states or not ended else ALLOWED
    if states == {"down"} and column.cells is not column.unfiltered and found >= WHOLE:
        return NAMED if "up" in map(asset_state_of, column.unfiltered.few(GLANCE)) else RULED_OUT
    two = len(column.codes) == 2 and not _rank(column, (*_ASSET, *_KIND, *_CAUSE))
    ends = any(_rank(other, (*_UP, *_LENGTH)) for other in given.columns if other is not column)
    return ALLOWED if two and not ends else RULED_OUT


def _could_name_assets(column: Column, given: Given) -> bool:
    """In a log of changes, an asset is seen in more than one state, as a cause is not."""
    if column.header.counts or not column.recurs or _rank(column, _NO_ASSET) or column.is_clock:
        return False
    if "state" not in given:
        return True
    names, states = (one.cells.distinct[1][:_ROWS_JUDGED].tolist() for one in (column, given["state"]))
    return len(set(zip(names, states, strict=True))) > len(set(names))


def _asset_rank(column: Column) -> float:
    """An asset's number tells it from its like, as its description may not. A bare "ID" numbers the orders."""
    if not (rank := _rank(column, _ASSET)) or (column.header.means("row_number") and not column.recurs):
        return 0
    return rank - column.header.has_word("name", "description", "наименование") / 8


def _weigh_asset(column: Column, found: float, given: Given) -> float:
    best = max(map(_asset_rank, given.columns), default=0)
    if rank := _asset_rank(column):
        return rank if rank > best - 0.25 or best < NAMED + 0.75 else SETTLED
    if best or found >= WHOLE or found == RULED_OUT:
        return RULED_OUT
    free = (one for one in given.columns if one.kind == "text" and one not in given.values() and not one.is_known)
    first = next((one for one in free if _could_name_assets(one, given) and not one.blank.any()), None)
    return WHOLE if column is first else min(found, PARTIAL)


def _kind_rank(column: Column) -> float:
    """Known words show the kind of work under any header. A column of causes may hold planned work too."""
    header, kinds = column.header, [work_of(text) for text in column.codes if text]
    if header.means("log_planned", "log_unplanned"):
        return NAMED if are_flags(column.codes) or any(kinds) or len(column.codes) == 2 else 0
    if header.fit("log_kind") == NAMED or (header.means("log_kind") and any(kinds)):
        return NAMED + 2 + any(kinds) / 2 + header.fit("log_kind") / 8
    if _rank(column, _CAUSE):
        return NAMED + 1.25 if any(map(may_be_planned, column.codes)) else 0
    if _rank(column, (*_ASSET, "log_stage")) or header.has_word("priority", "severity", "shift"):
        return 0
    mostly = len(kinds) < 2 * sum(map(bool, kinds))
    if mostly and {"planned", "corrective"} <= set(kinds):
        return NAMED + 1.5
    # Remarks that mention an inspection deserve a doubt, and codes for one a question.
    return ("planned" in kinds) * (LIKELY if "code" in column.traits and not column.is_known else PARTIAL)


def _weigh_kind(column: Column, found: float, given: Given) -> float:
    rank, best = _kind_rank(column), max(_kind_rank(one) for one in given.columns if one not in given.values())
    if best >= WHOLE:
        return rank if rank == best or rank > NAMED + 2 else RULED_OUT
    if rank or found >= WHOLE:
        return rank or PARTIAL
    return _unnamed(column, found) if column.kind == "text" and "state" not in given else RULED_OUT


def _weigh_cause(column: Column, found: float, given: Given) -> float:
    """Codes are better causes than remarks that all differ."""

    def rank(one: Column) -> float:
        if not (named := _rank(one, _CAUSE)) or one in given.values() or are_flags(one.codes):
            return 0
        return named - (not one.recurs) * 0.75 - (one.kind == "number") / 8 - one.index / 1000

    if best := max(map(rank, given.columns), default=0):
        return best if rank(column) == best else RULED_OUT
    if column.kind != "text" or column.is_clock or found >= WHOLE or _rank(column, _ASSET):
        return RULED_OUT
    if not column.heading and found >= ALLOWED and ("asset" in given or "state" in given):
        return WHOLE
    return _unnamed(column, found)


def _weigh_stage(column: Column, found: float, given: Given) -> float:
    could = found >= WHOLE or ("code" in column.traits and not _rank(column, _ASSET))
    return NAMED + (found >= WHOLE) if could and any(map(is_cancelled, column.codes)) else RULED_OUT


_MOMENTS, _WORDS = ("date", "number"), ("text", "number")
DOWN = Role("down", "when the asset went down", _DOWN, _MOMENTS, ("dates", *TIMES), weigh=_weigh_down, gaps=True)
UP = Role("up", "when it came up", _UP, _MOMENTS, ("dates", *TIMES), _mostly_later, weigh=_weigh_up, gaps=True)
DOWNTIME = Role("downtime", "how long it was down", _LENGTH, could_be=TIMES, weigh=_weigh_length, gaps=True)
_CLOCKS = tuple(
    Role(
        f"{day}_clock",
        f"the time of day at which it {did}",
        holds=_WORDS,
        weigh=lambda column, found, given, day=day: _weigh_clock(column, found, given, day),  # type: ignore[misc]
        gaps=True,
    )
    for day, did in (("down", "went down"), ("up", "came up"))
)
_STATE = Role(
    "state",
    "the state, such as up or down",
    ("log_stage", "means_failed"),
    _WORDS,
    weigh=_weigh_state,
    option="failed",
    gaps=True,
)
_LABELS = (
    Role("kind", "the kind of work", _KIND, _WORDS, ("code",), weigh=_weigh_kind, option="failed", is_label=True),
    Role("asset", "the asset", _ASSET, _WORDS, LABELS, _could_name_assets, weigh=_weigh_asset, is_label=True),
    Role("cause", "the cause", _CAUSE, _WORDS, ("code",), weigh=_weigh_cause, is_label=True),
)
_STAGE = Role(
    "stage", "the order's status, such as cancelled", ("log_stage",), ("text",), weigh=_weigh_stage, is_label=True
)
_CHANGED = DOWN._replace(meaning="when the state began")
MAINTENANCE = Layouts(
    [
        Layout((DOWN, UP), (*_CLOCKS, DOWNTIME, _STAGE, *_LABELS)),
        Layout((DOWN, DOWNTIME), (_CLOCKS[0], _STAGE, *_LABELS)),
        Layout((DOWN, *_CLOCKS), (DOWNTIME, _STAGE, *_LABELS)),
        Layout((UP._replace(weigh=_weigh_last_day), DOWNTIME), (_STAGE, *_LABELS)),
        Layout((_CHANGED, _STATE), (UP, *_CLOCKS, DOWNTIME, *_LABELS)),
    ]
)
_FIRST = ("asset", "down", "up", "downtime", "kind", "cause")
MAINTENANCE_ROLES = tuple(
    sorted(MAINTENANCE.roles, key=lambda role: _FIRST.index(role.name) if role.name in _FIRST else len(_FIRST))
)


def evidence_of_log(table: Table) -> float:
    """WHOLE if a table is plainly a dated maintenance log, LIKELY if it may well be one, and otherwise RULED_OUT."""
    if not any(cells.kind == "date" for cells in table.columns):
        return RULED_OUT
    columns = profiles_of(table.only(np.arange(len(table)) < _ROWS_JUDGED))
    ordered = any(column.header.means("log_order") for column in columns)
    if not ordered and any(column.header.means("installed") and not _rank(column, _DOWN) for column in columns):
        return RULED_OUT
    if not (found := Matcher(MAINTENANCE, columns, {}, ReadOptions()).assignments()):
        return RULED_OUT
    named = {pair.role.name: pair.column for pair in found[0].pairs if pair.evidence >= WHOLE}
    recurs = "asset" in named and len(named["asset"].cells.distinct[0]) < len(named["asset"].cells)
    if "state" in named:
        # Life data and repair logs say "failed" and "running" too.
        plain = not {"up", "down", "online", "offline"}.isdisjoint(map(key_of, named["state"].codes))
        return WHOLE if plain else LIKELY if recurs else RULED_OUT
    worked = "kind" in named and "corrective" in map(work_of, named["kind"].codes)
    if any(role.name not in named for role in found[0].layout.needs):
        return WHOLE if worked and recurs and found[0].layout.needs[1] is UP else RULED_OUT
    stopped = any(
        role in named and named[role].header.means(meaning)
        for role, meaning in (("up", "log_up"), ("downtime", "log_downtime"))
    ) or ("down" in named and "up" in named and named["down"].header.means("log_down") and recurs)
    # Life data have starts, ends and causes too, but no unit twice.
    if stopped or (recurs and (worked or ordered or "cause" in named)) or (worked and ordered):
        return WHOLE
    return LIKELY if recurs or worked or ordered else RULED_OUT
