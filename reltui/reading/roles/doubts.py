"""The doubts about a reading: other readings that would change its figures, and what in it rests on a guess."""

from collections.abc import Iterator, Sequence
from typing import Any

from reltui.reading.options import quoted
from reltui.reading.roles.columns import Columns
from reltui.reading.roles.matcher import Assignment, Pair, Rival, answer_for, meaning_of
from reltui.reading.roles.records import Doubt
from reltui.reading.roles.trials import Trials, change
from reltui.reading.table.headers import unknown_remark

MOST_DOUBTS = 8
# Up to so many values can go 1, 2, 3… by chance.
_SHORT_RUN = 5


def _doubt(pairs: Sequence[Pair], effect: str) -> Doubt:
    return Doubt(pairs[0].column.index, pairs[0].role.name, answer_for(pairs), effect)


def of_rivals(trials: Trials[Any], columns: Columns, rivals: Sequence[Rival]) -> list[Doubt]:
    """Each column's likeliest rival reading comes first, and then the others."""
    doubts: dict[tuple[str, int], Doubt] = {}
    settled = {*columns.set_aside, *(column.index for column in columns.values())}
    waiting = [rival.pairs for rival in rivals if rival.pairs[0].column.index not in settled]
    while waiting and not (doubts and (not trials.remaining or len(doubts) == MOST_DOUBTS)):
        doubted = [doubt.column for doubt in doubts.values()]
        waiting.remove(pairs := min(waiting, key=lambda pairs: doubted.count(pairs[0].column.index)))
        figures = None if pairs[0].key in doubts else trials.figures(pairs)
        if figures is not None and (effect := change(columns.figures, figures)):
            doubts[pairs[0].key] = _doubt(pairs, f"if {meaning_of(pairs)}, {effect}")
    return list(doubts.values())


def of_guesses(columns: Columns, best: Assignment, guessed: Sequence[Pair]) -> Iterator[Doubt]:
    """Roles that were guessed, row numbers that were taken as data, and headers that say more than was understood."""
    if guessed:
        yield _doubt(guessed, f"no header says so, but the results hold only if {meaning_of(guessed)}")
    for pair in best.pairs:
        role, column, _ = pair
        if role.is_label or columns.chosen(role.name):
            continue
        expected = role.group or "row number" in role.could_be or column.header.unit
        if len(column.cells) > _SHORT_RUN and column.values[0] in (0, 1) and column.is_row_number and not expected:
            yield _doubt([pair], f"if {column.title} only numbers the rows, it is not {role.meaning}")
        elif remark := unknown_remark(column.title):
            unknown = f"{quoted(remark)} in {column.title} was not understood"
            yield _doubt([pair], f"{unknown}: if it is a unit or a total, the results change")
