"""Which of a table's rows are data. Every other row is listed, with the reason."""

from collections.abc import Sequence

import numpy as np

from reltui.core.checks import Mask
from reltui.reading.options import INCOMPLETE, PlacedError, Question, ReadOptions, quoted
from reltui.reading.table.cell import VALUES, Form
from reltui.reading.table.headers import read_header
from reltui.reading.table.status_words import likely_state
from reltui.reading.table.summaries import RARELY_BLANK, is_total, labelled_summaries, unlabelled_summary
from reltui.reading.table.table import Table, UnusedRows

# A footer is looked for in this many of a table's last rows.
_FOOTER_ROWS = 60
# With so many values above it, a row that equals their sum is no coincidence.
_SURELY_A_SUM = 10
# Statistics under a table take fewer rows than this.
_MOST_STATISTICS = 6
# A text of up to this length, such as "n/a", is a mark or a typo and not a word.
_LONGEST_MARK = 3


def _is_label(form: Form) -> bool:
    """Whether a cell holds words, and not just a typo or a short mark such as "n/a"."""
    return form.kind == "text" and len(form.shape) > _LONGEST_MARK


class DataRows:
    """`used` is true for each row that is data. `measured` has the columns by which rows are judged, if they are."""

    def __init__(self, table: Table, options: ReadOptions, measured: Sequence[int]) -> None:
        self.table, self.measured = table, measured
        self.used = np.ones(len(table), np.bool_)
        self.unused: list[UnusedRows] = []
        # The lines among the data that have none, and the columns that go on below the data, as another sample does.
        self.without_data, self.longer = list[int](), list[int]()
        self._kept = options.rows(table.lines, "keep") & ~table.blank
        self._blanks = [cells.are("blank") for cells in table.columns]
        self._skip(table.blank, "blank")
        self.leave_out(options.rows(table.lines, "skip"), "as you asked")
        if not measured:
            return
        self._skip(self._repeated_headers(), "the header again")
        self._incomplete = self._rows_with_gaps()
        summaries = labelled_summaries(table, measured) & self.used
        self._skip(summaries, "a total or a statistic")
        self._skip_footer(summaries & ~self.used)
        self._skip_rows_without_data(INCOMPLETE in options.row)
        self._skip_future_periods()
        self._skip_unlabelled_summaries()

    def leave_out(self, rows: Mask, reason: str) -> None:
        """For rows that the user does not want, whether they are data or not."""
        if (rows := rows & self.used).any():
            self.used = self.used & ~rows
            self.unused.append(UnusedRows(reason, self.table.lines[rows].tolist(), chosen=True))

    def _skip(self, rows: Mask | list[int], reason: str, doubtful: bool = False) -> None:
        chosen = np.zeros(len(self.table), np.bool_)
        chosen[rows] = True
        if chosen.any() and (chosen := chosen & self.used & ~self._kept).any():
            self.used &= ~chosen
            self.unused.append(UnusedRows(reason, self.table.lines[chosen].tolist(), doubtful))

    def _last_rows(self) -> list[int]:
        first = max(len(self.table) - _FOOTER_ROWS, 0)
        return [first + row for row in np.flatnonzero(self.used[first:]).tolist()]

    def _texts(self, row: int) -> list[str]:
        return [cells[row] for cells in self.table.columns if cells.form(row).kind != "blank"]

    def _repeated_headers(self) -> Mask:
        """The rows that repeat the header, as at the top of each page of a printed export."""
        named = [index for index in self.measured if self.table.columns[index].kind in VALUES]
        rows = np.full(len(self.table), bool(named))
        for index in named:
            header = self.table.headers[index]
            rows &= self.table.columns[index].equal_to(header.casefold()) if header else False
        return rows

    def _rows_with_gaps(self) -> Mask:
        """The rows that leave blank a column that nearly all the rows in the table's first half have filled."""
        gaps = np.zeros(len(self.table), np.bool_)
        for blank in self._blanks:
            if blank.any():
                above = blank[self.used]
                if len(above) and above[: max(len(above) // 2, 1)].mean() < RARELY_BLANK:
                    gaps |= blank
        return gaps

    def _has_label_for_value(self, row: int) -> bool:
        return any(cells.kind in VALUES and _is_label(cells.form(row)) for cells in self.table.columns)

    def _skip_footer(self, summaries: Mask) -> None:
        """Skip remarks and labelled figures that come after a summary or a blank row."""
        rows, trailing = self._last_rows(), list[int]()
        while len(rows) > 1:
            row = rows.pop()
            texts = self._texts(row) if self._has_label_for_value(row) or self._incomplete[row] else []
            lone = len(set(texts)) == 1 and not any(cells.form(row).kind in VALUES for cells in self.table.columns)
            if lone and (":" in texts[0] or texts[0].count(" ") > 2) and not trailing:
                self._skip([row], "a remark")
            elif summaries[row - 1] and len(self._texts(row - 1)) == len(self._texts(row)) == 1:
                self._skip([row], "a total or a statistic")
            elif self._has_label_for_value(row) or (self._incomplete[row] and summaries[rows[-1] : row].any()):
                trailing.append(row)
                if row - rows[-1] > 1 and not self._ends_the_test(row):
                    self._skip(trailing, "under the table, and not laid out as data", doubtful=True)
                    trailing = []
            elif self._incomplete[row]:
                trailing.append(row)
            else:
                break
        self._ask_about_rows_after(summaries)

    def _ends_the_test(self, row: int) -> bool:
        return any(likely_state(text) in ("suspended", "ambiguous") for text in self._texts(row))

    def _ask_about_rows_after(self, summaries: Mask) -> None:
        """A few rows after the table's only summaries may be statistics under names that we do not know."""
        if not summaries.any():
            return
        first = int(np.argmax(summaries))
        after = first + np.flatnonzero((self.used & ~self._kept)[first:])
        has_values = np.logical_or.reduce([self.table.columns[index].are(*VALUES) for index in self.measured])
        valued = [row for row in after[:_MOST_STATISTICS].tolist() if has_values[row]]
        has_status = any(self.table.columns[index].kind == "text" for index in self.measured)
        few = len(after) < min(_MOST_STATISTICS, self.used[:first].sum())
        subtotals = summaries[-1] and any(map(is_total, self._texts(first)))
        if valued and few and not has_status and not subtotals:
            raise self._question(valued[0], valued[-1], "comes after a total or a statistic, and could be another")

    def _skip_rows_without_data(self, skip_incomplete: bool) -> None:
        """Skip the numbered, unfilled rows of a form, and headings between the rows."""
        empty = np.logical_and.reduce([self._blanks[index] for index in self.measured])
        if len(self.table.columns) > 1:
            lone = np.sum(self._blanks, axis=0, dtype=np.int16) == len(self._blanks) - 1
            for index in self.measured:
                if lone.any() and (cells := self.table.columns[index]).kind in VALUES:
                    empty |= lone & cells.where(_is_label)
        if not (empty := empty & self.used & ~self._kept).any() or not (self.used & ~empty).any():
            return
        last = len(empty) - int(np.argmax((self.used & ~empty)[::-1]))
        among = np.arange(len(empty)) < last
        for cells in self.table.columns:
            # A unit with no time, or a heading that changes what the rows under it mean, must not vanish.
            has_state = empty & cells.where(lambda form: len(form.shape) > _LONGEST_MARK and likely_state(form.shape))
            if has_state.any() and not skip_incomplete:
                empty &= ~(has_state & (among | (np.sum(self._blanks, axis=0) < len(self._blanks) - 1)))
        self._refuse_times_elsewhere(empty, among)
        self._skip(empty & among, "no data in the columns that are used", doubtful=True)
        self._skip(empty, "not filled in")
        self.without_data = self.table.lines[empty & among].tolist()
        below = empty & ~among
        self.longer = [i for i, cells in enumerate(self.table.columns) if not np.isnan(cells.values[below]).all()]

    def _refuse_times_elsewhere(self, empty: Mask, among: Mask) -> None:
        """A column with numbers in just the rows that have no time may hold the survivors' times."""
        for header, cells in zip(self.table.headers, self.table.columns, strict=True):
            filled = cells.are("number", "duration") & self.used
            if header and (filled & among).any() and not (filled & ~empty).any():
                row = int(np.argmax(filled))
                line = int(self.table.lines[row])
                raise PlacedError(
                    f"{self.table.where(row)}: the row's only figure is under {quoted(header)}. If that column has "
                    f'the times of survivors, head it "Suspended"; or leave this line out with --row {line}=skip',
                    line,
                )

    def _skip_future_periods(self) -> None:
        """Skip the weeks or intervals that a form lists after its last count of failures."""
        headers = list(map(read_header, self.table.headers))
        counts = [index for index in self.measured if headers[index].means("failures", "cumulative_failures")]
        if not counts or any(self.table.columns[index].kind != "number" for index in counts):
            return
        future = np.logical_and.reduce([self._blanks[index] for index in counts]) | ~self.used
        future = np.logical_and.accumulate(future[::-1])[::-1] & self.used
        if not future.any() or not (self.used & ~future).any():
            return
        for index in self.measured:
            cells = self.table.columns[index]
            regular = cells.kind == "interval" or np.ptp(np.diff(cells.values[self.used])) == 0
            if not regular and not self._blanks[index][future].all():
                return
        self._skip(future, "no failures are filled in, not even 0", doubtful=True)

    def _skip_unlabelled_summaries(self) -> None:
        """Skip, or ask about, a sum or a mean with no label in the last row or the last two."""
        numbers = [self.table.columns[index] for index in self.measured if self.table.columns[index].kind == "number"]
        has_status = len(numbers) < len(self.measured)
        for row in self._last_rows()[-2:]:
            if self._kept[row] or not row or (has_status and not self._incomplete[row]):
                continue
            later = [after for after in self._last_rows() if after >= row]
            gap, incomplete = bool(self.table.blank[row - 1]), bool(self._incomplete[later].all())
            if len(later) > 1 and not (gap or incomplete):
                continue
            if not (what := unlabelled_summary(numbers, row, self.used, gap or incomplete)):
                continue
            if incomplete or (what == "sum" and self.used[:row].sum() >= _SURELY_A_SUM and len(later) == 1):
                reason = f"the {what} of the rows above. If it is data, give --row {self.table.lines[row]}=keep"
                self._skip(later, reason, doubtful=not incomplete)
                return
            raise self._question(row, later[-1], f"is the {what} of the rows above it, so it may not be data")

    def _question(self, first: int, last: int, doubt: str) -> Question:
        lines = self.table.lines
        span = str(lines[first]) if first == last else f"{lines[first]}-{lines[last]}"
        choices = [(f"{span}=skip", "It is not data: leave it out"), (f"{span}=keep", "It is data: keep it")]
        return Question(f"{self.table.where(first)}: {quoted(' '.join(self._texts(first)))} {doubt}.", "row", choices)
