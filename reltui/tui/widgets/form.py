"""The fields of an analysis, each with its message under it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from rich.segment import Segment
from textual import events
from textual.app import ComposeResult
from textual.geometry import Size
from textual.reactive import Reactive
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Input

from reltui.analyses.declaration.fields import Field
from reltui.report.model.digits import number
from reltui.report.writers.terminal.lines import Line, width_of, wrapped
from reltui.tui.widgets.lines import BlankContainer, Lines, appearance_of, post_to_screen
from reltui.tui.widgets.messages import ChoiceWanted, FieldTyped, RoomChanged
from reltui.tui.widgets.nudge import nudged
from reltui.tui.widgets.render_cache import RenderCached

if TYPE_CHECKING:
    from reltui.reading.table.table import Table

# The length of the line that shows an empty field.
_BLANK = 10


class TextInput(Input, RenderCached):
    """An input that never blinks, and that reports a change at once, before the next key is read."""

    # Its width is fixed, so a longer text is no reason to lay the screen out again.
    virtual_size = Reactive(Size(0, 0), layout=False)

    def __init__(self, changed: Callable[[str], None], value: str = "", placeholder: str = "") -> None:
        self._changed: Callable[[str], None] | None = None
        super().__init__(value, placeholder, compact=True)
        self.cursor_blink = False
        # Nothing listens for it, and it would wake every container on its way up.
        self.disable_messages(Input.Changed)
        # A scroll bar would take the only row of a text that is too long to show whole.
        self.styles.scrollbar_size_horizontal = 0
        self._changed = changed
        # Whether its text is an example's, and not the user's.
        self.example = False

    def render_line(self, y: int) -> Strip:
        """A line to write on, or the mark of an example, follows the text. Neither needs colour to be seen."""
        strip, width = super().render_line(y), self.size.width
        if not self.value:
            start = width_of(self.placeholder) or int(self.has_focus)
            after, role = "_" * (min(_BLANK, width - 1) - start), "muted"
        elif self.example:
            start, role = width_of(self.value) + 1, "warning"
            after = next((mark for mark in ("(example)", "example") if start + len(mark) <= width), "ex.")
            # A long number gives up its end to the mark, except while it is edited.
            start = start if self.has_focus else max(min(start, width - len(after)), 0)
        else:
            return strip
        styles = appearance_of(self).colours.styles
        whole = Strip([*strip.adjust_cell_length(start, styles[""]), Segment(after, styles[role])])
        return whole.adjust_cell_length(width, styles[""])

    def watch_value(self, value: str) -> None:
        if self._changed:
            self._changed(value)

    def put(self, text: str, selected: bool = False) -> None:
        """Set the text without reporting it as the user's change."""
        if text != self.value:
            changed, self._changed = self._changed, None
            self.value, self._changed = text, changed
            if not selected:
                self.cursor_position = len(text) if self.has_focus else 0
        if selected:
            self.select_all()

    def on_blur(self) -> None:
        # A long number is shown from its start, and not from where the cursor was.
        self.cursor_position = 0


class FieldInput(TextInput):
    def __init__(self, field: Field) -> None:
        super().__init__(self._report, placeholder=field.if_empty or field.default)
        self.field = field
        # The choice that is shown, which its text may have had to shorten.
        self._choice = field.default

    def _report(self, text: str) -> None:
        post_to_screen(self, FieldTyped(self.field, text))

    def write(self, text: str) -> None:
        if self.field.choices:
            self._choice = text or self.field.default
            text = appearance_of(self).glyphs.say(f"‹ {self._choice} ›")
        self.put(text, self.has_focus)

    def nudge(self, direction: int, unit: str) -> None:
        old = self._choice if self.field.choices else self.value
        if (text := nudged(self.field, old, direction, unit)) != old:
            self.write(text)
            self._report(text)

    def take_key(self, event: events.Key) -> bool:
        """A choice is not typed: it goes round with the arrows, or to the next that starts with a letter."""
        choices = self.field.choices
        if not choices and not (self.field.pick and event.key == "enter"):
            return False
        if event.key == "enter":
            post_to_screen(self, ChoiceWanted(self.field))
        elif event.key in ("left", "right", "space"):
            self.nudge(-1 if event.key == "left" else 1, "")
        elif event.is_printable and event.character and event.character.isalpha():
            start = next((index + 1 for index, choice in enumerate(choices) if choice == self._choice), 0)
            if found := [
                choice for choice in choices[start:] + choices[:start] if choice[0].lower() == event.character.lower()
            ]:
                self.write(found[0])
                self._report(found[0])
        else:
            return False
        return True

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return not self.field.choices and super().check_consume_key(key, character)

    def replace(self, text: str, start: int, end: int) -> None:
        if not self.field.choices:
            super().replace(text, start, end)


class MoreLine(Lines, can_focus=True):
    def __init__(self, names: Sequence[str], toggle: Callable[[], None]) -> None:
        super().__init__(self._layout_line)
        self._names, self._toggle = list(names), toggle
        self.open = False

    def _layout_line(self, width: int, height: int) -> list[Line]:
        names = list(self._names)
        while len(text := f"▸ More: {', '.join(names)}") > width and len(names) > 1:
            names.pop()
        text = "▾ Fewer" if self.open else "▸ More: press Enter" if self.has_focus else text
        return [[(self.glyphs.say(text), "chosen" if self.has_focus else "muted")]]

    def watch_has_focus(self, _has_focus: bool) -> None:
        self.show()

    def take_key(self, event: events.Key) -> bool:
        if used := event.key in ("enter", "space", "right", "left"):
            self._toggle()
        return used

    def on_click(self) -> None:
        self._toggle()


class Form(BlankContainer):
    """Of two linked fields, the values hold only the one typed last. The other shows what follows from it.

    So does a parameter that is found from facts.
    """

    def __init__(self, fields: Sequence[Field]) -> None:
        super().__init__()
        self.fields = sorted(fields, key=lambda field: field.more)
        self.inputs = {field.name: FieldInput(field) for field in self.fields}
        self._rows: dict[str, Widget] = {}
        self._labels = {field.name: Lines() for field in self.fields}
        self._messages = {field.name: Lines() for field in self.fields}
        folded = [field for field in fields if field.more]
        # The line has room for three names: those of the fields that do something by themselves.
        telling = [field for field in folded if field.choices or not (field.default or field.kind == "whole")]
        names = ["interval" if field.shared_option else field.name for field in telling or folded]
        self.more = MoreLine(list(dict.fromkeys(names)), self.toggle) if folded else None
        self._errors: Mapping[str, str] = {}
        self._wrapped_for = self._label_width = 0

    def compose(self) -> ComposeResult:
        names, labels = list(self.inputs), []
        for index, field in enumerate(self.fields):
            lowered = field.label if field.label[:2].isupper() else field.label[0].lower() + field.label[1:]
            labels.append(
                appearance_of(self).glyphs.say(f" or {lowered}" if field.twin in names[:index] else field.label)
            )
        for index, (field, text) in enumerate(zip(self.fields, labels, strict=True)):
            if field.more and self.more and not (index and self.fields[index - 1].more):
                yield self.more
            label = self._labels[field.name]
            label.show_in_full([[(text, "")]])
            label.styles.width = self._label_width = max(map(width_of, labels)) + 1
            self._rows[field.name] = BlankContainer(label, self.inputs[field.name], classes="row")
            self._messages[field.name].display = False
            yield from (self._rows[field.name], self._messages[field.name])

    @property
    def stops(self) -> list[Widget]:
        """What the focus moves through, in order."""
        plain = [box for box in self.inputs.values() if not box.field.more]
        further = [box for box in self.inputs.values() if box.field.more and self.unfolded]
        return [*plain, *filter(None, [self.more]), *further]

    @property
    def unfolded(self) -> bool:
        return self.more is not None and self.more.open

    @property
    def has_errors(self) -> bool:
        return bool(self._errors)

    def unfold(self, opened: bool) -> None:
        if self.more:
            self.more.open = opened
            self.more.show()
            for field in self.fields:
                self._rows[field.name].display = opened or not field.more

    def toggle(self) -> None:
        if self.more and self.display and self.region:
            self.unfold(not self.unfolded)
            self.screen.set_focus(self.stops[self.stops.index(self.more) + self.unfolded])
            post_to_screen(self, RoomChanged())

    def fill(self, values: Mapping[str, str]) -> None:
        for name, box in self.inputs.items():
            box.write(values.get(name, ""))

    def mark_examples(self, names: Collection[str]) -> None:
        """Mark the fields of these names, and no others, as holding an example's number."""
        for name, box in self.inputs.items():
            if box.example != (name in names):
                box.example = name in names
                box.refresh()

    def offer_columns(self, table: "Table | None") -> None:
        """Make the table's columns the choices of the fields that name one."""
        for box in self.inputs.values():
            if box.field.kind == "column":
                from reltui.reading.life.label_columns import column_choices

                columns = column_choices(table, box.field.name) if table else []
                box.field = box.field._replace(choices=(box.field.default, *columns))

    def follow(self, values: Mapping[str, str], derived: Mapping[str, float | None]) -> None:
        for name, box in self.inputs.items():
            text = "" if derived.get(name) is None else number(derived[name])
            from_facts = bool(values.get(box.field.found_by, "").strip())
            following = name not in values and (from_facts or box.field.twin in values)
            if following:
                box.write(text)
            elif box.has_class("following") and box.value != values.get(name, ""):
                # The facts have gone, and what the field held before them is back.
                box.write(values.get(name, ""))
            box.set_class(following, "following")
            if box.field.found_by:
                # A field that was emptied stays empty, to be typed in.
                box.placeholder = text if from_facts else ""
            if box.field.kind == "facts" or box.field.choices or box.field.pick:
                self._widen_if_needed(box)

    def _widen_if_needed(self, box: FieldInput) -> None:
        """Facts, stresses and choices can be longer than any number, so they may take the space after their label."""
        fits = width_of(box.value) < (self.size.width or 29) - self._label_width - 1
        label = self._labels[box.field.name]
        label.styles.width = self._label_width if fits else width_of(box.field.label) + 1

    def show_errors(self, errors: Mapping[str, str]) -> None:
        """Put each message under its field. The first is brought into view."""
        if not errors and not self._errors:
            return
        self._errors, self._wrapped_for, say = errors, self.size.width, appearance_of(self).glyphs.say
        for name, message in self._messages.items():
            width = (self.size.width or 29) - 1
            message.show_in_full(wrapped(say(errors[name]), width, "error", "! ", "  ") if name in errors else [])
            # The screen must hear that it has to be laid out before it is asked to scroll to the message.
            message.join_next_frame()
        focused = [name for name in errors if self.inputs[name].has_focus]
        for name in (focused or list(errors))[:1]:
            self.call_after_refresh(self._reveal, self._messages[name])

    def _reveal(self, message: Lines) -> None:
        if self.max_scroll_y:
            self.scroll_to_widget(message, animate=False, immediate=True)

    def on_resize(self) -> None:
        if self.size.width != self._wrapped_for:
            self.show_errors(self._errors)
