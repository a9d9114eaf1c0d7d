"""The one table editor. Only the rows in view are ever drawn, so a million cost no more than ten."""

from collections.abc import Callable

from textual import events

from reltui.reading.options import ReadOptions
from reltui.reading.roles.records import Account
from reltui.reading.table.headers import without_unit
from reltui.reading.table.table import Table
from reltui.report.model.digits import counted
from reltui.report.writers.terminal.lines import Line, fitted, width_of, wrapped
from reltui.tui.widgets.lines import Lines, appearance_of, post_to_screen
from reltui.tui.widgets.messages import EditAbandoned, TableEdited

WIDEST = 18
_MOVES = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}


class TableEditor(Lines, can_focus=True):
    """Row −1 is the header. One blank row and one blank column past the ends take new data."""

    def __init__(self, leave: Callable[[], None]) -> None:
        super().__init__(self._layout_rows)
        self._leave = leave
        # Where there is no room for rows, it says only what it holds.
        self.folded = False
        self.table = Table.typed([""], [[]])
        self.row = self.column = self._first_row = self._first_column = 0
        # The line and the column of the cell that an error names.
        self.fault: tuple[int, int | None] | None = None
        self._typed: str | None = None
        # A token for the typing in this cell, and for the last typing that changed the table.
        self._edit: object = None
        self._edited: object = None
        self._home_column: int | None = None
        self._edges: list[int] = []
        # How the table was last read. `column` counts along `_order`, which has the columns in use first.
        self._account: Account | None = None
        self._order: list[int] = []
        # They say which rows the user has left out, whether or not the rest can be read.
        self.options = ReadOptions()

    @property
    def editing(self) -> bool:
        return self._typed is not None

    def load(self, table: Table, from_top: bool = False) -> None:
        if table is not self.table:
            if table.headers != self.table.headers:
                self._order = []
            self.table, self._typed, self._account = table, None, None
            self.go(*((0, 0) if from_top else (self.row, self.column)))

    def mark(self, account: Account | None) -> None:
        """Show how the table was read. Columns never move from under the cursor."""
        self._account = account
        if account and not self.has_focus:
            used = sorted(set(account.roles.values()))
            self._order = [*used, *account.unused_columns]
        self.show()

    def _index(self, column: int) -> int:
        """The table's own index of a column in view."""
        return self._order[column] if column < len(self._order) <= len(self.table.columns) else column

    def go_to_fault(self) -> None:
        if self.fault:
            line, column = self.fault[0], self.fault[1] or 0
            self.go(
                self.table.lines.tolist().index(line), self._order.index(column) if column in self._order else column
            )

    def in_file_order(self) -> tuple[int, int]:
        """The cursor's place, with the columns put back in the table's order, as a pasted block needs them."""
        self.column, self._order = self._index(self.column), []
        return self.row, self.column

    def go(self, row: int, column: int) -> None:
        self.row = max(min(row, len(self.table)), -1)
        self.column = max(min(column, len(self.table.columns)), 0)
        self._typed = None
        self.show()

    def _cell(self, row: int, column: int) -> str:
        if column >= len(self.table.columns) or row >= len(self.table):
            return ""
        index = self._index(column)
        return self.table.headers[index] if row < 0 else self.table.columns[index][row]

    def _roles(self) -> dict[int, str]:
        """The role of each column in use, or nothing if every header says its own."""
        roles = {index: role for role, index in self._account.roles.items()} if self._account else {}
        if len(roles) == len(self.table.headers) and all(
            without_unit(self.table.headers[i]) == role for i, role in roles.items()
        ):
            return {}
        return {index: f"={role}" for index, role in roles.items()}

    def _is_left_out(self, row: int) -> bool:
        return row >= 0 and bool(self.options.rows(self.table.lines[row : row + 1], "skip").any())

    def _style(self, row: int, column: int) -> str:
        account = self._account
        unused_row = account is not None and 0 <= row < len(account.used_rows) and not account.used_rows[row]
        if (
            unused_row
            or self._is_left_out(row)
            or (account is not None and self._index(column) in account.unused_columns)
        ):
            return "muted"
        return "accent" if row < 0 else ""

    def _summary(self, width: int, height: int) -> list[Line]:
        say, account = self.glyphs.say, self._account
        rows = int(account.used_rows.sum()) if account else len(self.table)
        read = account.data()["columns"] if account else {}
        roles = [header if role == without_unit(header) else f"{role} = {header}" for role, header in read.items()]
        lines = wrapped(say(", ".join(roles or self.table.headers)), width, "muted", "   ", "   ")
        return [[(say(f" ▸ Data: {counted(rows, 'row')}"), "")], *lines][:height]

    def _layout_rows(self, width: int, height: int) -> list[Line]:
        if self.folded:
            return self._summary(width, height)
        roles = self._roles()
        table, say, visible = self.table, self.glyphs.say, max(height - 1 - bool(roles), 1)
        self._first_row = max(min(self._first_row, self.row, len(table) + 1 - visible), self.row - visible + 1, 0)
        rows = [-1, *range(self._first_row, min(self._first_row + visible, len(table) + 1))]
        gutter = max(len(str(table.lines[-1])) if len(table) else 0, 2) + 1
        room = width - gutter

        def size(column: int) -> int:
            texts = [roles.get(self._index(column), ""), *(self._cell(row, column)[:40] for row in rows)]
            return max(min(max(width_of(say(text)) for text in texts), WIDEST, room - 1), 4) + 1

        self._first_column = min(max(self._first_column, self.column - 30), self.column)
        while self._first_column < self.column and sum(map(size, range(self._first_column, self.column + 1))) > room:
            self._first_column += 1
        columns = range(
            self._first_column, min(max(len(table.columns), self.column + 1), self._first_column + width // 5 + 1)
        )
        sizes = list(map(size, columns))
        # A column of names gives up some width if that brings the last column into view.
        if 0 < (excess := sum(sizes) - 1 - room) <= max(sizes) - 12:
            sizes[sizes.index(max(sizes))] -= excess
        if excess + len(sizes) <= 0:
            sizes = [size + 1 for size in sizes]
        hidden = sum(sizes) - 1 > room or columns.stop < len(table.columns)
        self._edges = [gutter + sum(sizes[: index + 1]) for index in range(len(sizes))]
        lines = []
        for row in rows:
            number = table.lines[row] if 0 <= row < len(table) else None
            faulty = self.fault is not None and self.fault[0] == number
            label = "+" if number is None else str(number)
            if row < 0:
                label = ("‹" if self._first_column else "") + ("›" if hidden else "")
            mark = "!" if faulty else say("×") if self._is_left_out(row) else " "
            line: Line = [(say(label).rjust(gutter - 1) + mark, "error" if faulty else "muted")]
            for column, room_here in zip(columns, sizes, strict=True):
                text, role = say(self._cell(row, column)[:200]), self._style(row, column)
                if faulty and self.fault and self.fault[1] in (None, self._index(column)):
                    role = "error"
                if (row, column) == (self.row, self.column) and self.has_focus:
                    role = "chosen"
                    if self._typed is not None:
                        text = (say(self._typed[-200:]) + "_")[1 - room_here :]
                line += [(fitted(text, room_here - 1), role), (" ", "")]
            lines.append(line)
        if roles:
            marks = (fitted(roles.get(self._index(c), ""), size) for c, size in zip(columns, sizes, strict=True))
            lines.insert(0, [(" " * gutter + "".join(marks), "muted")])
        return lines

    def watch_has_focus(self, _has_focus: bool) -> None:
        self._typed = None
        self.show()

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return character is not None and character.isprintable() and (self.editing or character != "?")

    def _type(self, text: str) -> None:
        if self._typed is None:
            self._edit = object()
        self._typed = text
        if text.strip() != self._cell(self.row, self.column):
            self.table = self.table.with_cells(self.row, self._index(self.column), [[text.strip()]])
            post_to_screen(self, TableEdited(self.table, self._edit))
            self._edited = self._edit
        self.show()

    def take_key(self, event: events.Key) -> bool:
        key, page = event.key, max(self.size.height - 2, 1)
        jumps = {"pageup": (max(self.row - page, 0), self.column), "pagedown": (self.row + page, self.column)}
        jumps |= {"home": (0, 0), "end": (len(self.table), 0)}
        if event.character and self.check_consume_key(key, event.character):
            self._type((self._typed or "") + event.character)
        elif key == "backspace":
            self._type((self._cell(self.row, self.column) if self._typed is None else self._typed)[:-1])
        elif key == "delete":
            self._type("")
            self.go(self.row, self.column)
        elif key in ("escape", *appearance_of(self).keymap["back"]) and self.editing:
            if self._edited is self._edit:
                post_to_screen(self, EditAbandoned())
            self.go(self.row, self.column)
        elif key == "tab" and (self.editing or self._home_column is not None):
            self._next_cell()
        elif key == "enter" and not self.editing and self._home_column is None:
            self._type(self._cell(self.row, self.column))
        elif key == "enter":
            column, self._home_column = self.column if self._home_column is None else self._home_column, None
            self.go(self.row + 1, column)
        elif key == "up" and self.row < 0:
            self._leave()
        elif key in _MOVES or key in jumps:
            self._home_column = None
            self.go(*(jumps.get(key) or (self.row + _MOVES[key][0], self.column + _MOVES[key][1])))
        else:
            return False
        return True

    def _next_cell(self) -> None:
        """Tab while filling a row goes right, and from the last column to the start of the next row."""
        home = self.column if self._home_column is None else self._home_column
        if self.column + 1 < len(self.table.columns) or self.row < 0:
            self._home_column = home
            self.go(self.row, min(self.column + 1, len(self.table.columns)))
            if self.column == len(self.table.columns) and not self._cell(self.row, self.column - 1):
                self._home_column = None
        else:
            self._home_column = None
            self.go(self.row + 1, home)

    def add_row(self) -> None:
        self._restructure(self.table.with_row_added(max(self.row, 0)))

    def delete_row(self) -> None:
        if 0 <= self.row < len(self.table):
            self._restructure(self.table.with_row_deleted(self.row))

    def _restructure(self, table: Table) -> None:
        row = max(self.row, 0)
        self.load(table)
        post_to_screen(self, TableEdited(table, row=row))

    def move(self, rows: int) -> None:
        self.go(max(self.row + rows, 0), self.column)

    def _wheel(self, event: events.MouseEvent, rows: int) -> None:
        event.stop()
        self.move(rows)

    def on_click(self, event: events.Click) -> None:
        if not self.folded and (line := self.clicked_line(event)) is not None:
            column = sum(event.x >= edge for edge in self._edges)
            line -= bool(self._roles())
            self.go(self._first_row + line - 1 if line > 0 else -1, self._first_column + column)
