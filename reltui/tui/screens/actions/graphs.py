"""Changing what the lower pane shows: the view, pinned curves, and the range of the axes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from reltui.analyses.declaration.axes import with_axes
from reltui.core.errors import InputError
from reltui.core.laws import LAWS, law_title
from reltui.report.model.chart import Chart, Graph
from reltui.report.model.report import Report
from reltui.tui.screens.dialogs import Choice, Dialog, Menu, Prompt
from reltui.tui.screens.document_screen import DocumentScreen
from reltui.tui.widgets.lines import Actions
from reltui.tui.widgets.views import Views

MOST_PINS = 3
_AUTOMATIC = ("", "", "", "")
Pin = Mapping[str, str]


def graph_actions(screen: DocumentScreen, in_view: Sequence[Graph]) -> Actions:
    actions: Actions = {"pick_view": partial(_pick_view, screen)}
    if screen.command in LAWS:
        actions["pin"] = partial(screen.with_report, partial(_pin, screen))
    if screen.inputs.pins:
        actions["clear_pins"] = lambda: screen.edit(replace(screen.inputs, pins=()))
    if charts := [graph for graph in in_view if isinstance(graph, Chart)]:
        actions["axes"] = partial(_choose_axis, screen, charts)
    return actions


def _pick_view(screen: DocumentScreen) -> None:
    views = screen.query_one(Views)

    def take(view: str) -> None:
        if not views.display:
            # Another pane has the whole screen.
            screen.shell.perform("zoom")
        views.turn_to(view)
        views.scroll_visible(animate=False)

    def offer(report: Report) -> None:
        screen.finish_painting()
        about = {part.id: part.title for part in (*report.graphs, *report.diagrams, *report.grids)}
        choices = [Choice(name, partial(take, view), about.get(view, "")) for view, name in views.titles.items()]
        screen.shell.show(Menu("Views", choices, list(views.titles).index(views.current)))

    if views.report:
        offer(views.report)
    else:
        screen.with_report(offer)


def _pin(screen: DocumentScreen, report: Report) -> None:
    """The same key on a curve that is pinned takes its pin out."""
    origin = {"law": screen.command, "unit": report.unit.name}
    curve = origin | {
        name: text for name, text in screen.inputs.values.items() if name in (*report.derived, "known") and text.strip()
    }
    pins = [origin | dict(pin) for pin in screen.inputs.pins]

    def take(new_pins: Sequence[Pin], said: str) -> None:
        screen.edit(replace(screen.inputs, pins=tuple(new_pins)))
        screen.say(said)

    pinned = (
        f"Pinned. Change a parameter, or the law, to compare. {screen.shell.key_for('clear_pins')} clears the pins."
    )
    if curve in pins:
        take([pin for pin in pins if pin != curve], "Unpinned.")
    elif len(pins) < MOST_PINS:
        take([*pins, curve], pinned)
    else:
        choices = [
            Choice(_named(old), partial(take, [*(pin for pin in pins if pin != old), curve], pinned)) for old in pins
        ]
        message = f"A graph has room for {MOST_PINS} pinned curves. Which gives way to this one?"
        screen.shell.show(Dialog("Pinned curves", choices, message))


def _named(pin: Pin) -> str:
    values = ", ".join(f"{name} {text}" for name, text in pin.items() if name not in ("law", "unit"))
    return f"{law_title(pin['law']) if pin['law'] in LAWS else pin['law']}: {values}"


def _choose_axis(screen: DocumentScreen, charts: Sequence[Chart]) -> None:
    choices = []
    for chart in charts:
        limits = screen.inputs.axes.get(chart.id, _AUTOMATIC)
        for first, way, axis in ((0, "Across", chart.x), (2, "Up", chart.y)):
            span = _span(*limits[first : first + 2])
            label = f"{chart.name}   {way}: {axis.label}"
            choices.append(Choice(label, partial(_ask_range, screen, chart, first, label, span), span or "automatic"))
    if screen.inputs.axes:
        choices.append(Choice("Make every axis automatic", lambda: screen.edit(replace(screen.inputs, axes={}))))
    screen.shell.show(Dialog("Axes", choices, "Which axis do you want to set?"))


def _span(low: str, high: str) -> str:
    return f"{low} to {high}".strip() if low or high else ""


def _ask_range(screen: DocumentScreen, chart: Chart, first: int, label: str, typed: str, problem: str = "") -> None:
    """`first` is the place of the axis's lower end among the chart's four limits."""

    def take(text: str) -> None:
        low, _, high = (part.strip() for part in re.sub(r"\.\.+|;| - |–", " to ", text).rpartition("to"))
        old = screen.inputs.axes.get(chart.id, _AUTOMATIC)
        limits = (*old[:2], low, high) if first else (low, high, *old[2:])
        axes = {name: ends for name, ends in screen.inputs.axes.items() if name != chart.id}
        if any(limits):
            axes[chart.id] = limits
        try:
            with_axes(chart, limits)
        except InputError as error:
            return _ask_range(screen, chart, first, label, text, str(error))
        return screen.edit(replace(screen.inputs, axes=axes))

    message = 'Type a range such as "0 to 500", or its upper end alone. Empty is automatic.'
    prompt = Prompt(label, message, typed, (), take)
    prompt.problem = problem
    screen.shell.show(prompt)
