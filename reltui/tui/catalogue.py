"""What the selector lists, and the tabs of each screen."""

from collections.abc import Mapping
from typing import NamedTuple

from reltui.core.laws import LAWS, law_title


class Tab(NamedTuple):
    """A screen for one command. Tabs of the same command share its inputs, and each shows some of the fields."""

    title: str
    command: str
    # None for all of the command's fields.
    fields: tuple[str, ...] | None = None
    preset: Mapping[str, str] = {}
    # The actions that hand this result on.
    handoffs: tuple[str, ...] = ()
    # The view that it opens on, if not the first.
    view: str = ""


class Entry(NamedTuple):
    """A law's purpose and formula come from the law itself. `graph` names the example's graph that is previewed."""

    digit: str
    title: str
    page: str
    tabs: tuple[Tab, ...]
    purpose: str = ""
    formula: str = ""
    graph: str = "λ(t)"


def _law(index: int, name: str) -> Entry:
    tab = Tab(law_title(name), name, handoffs=("to_system", *["to_replacement"] * (name == "weibull")))
    # The normal screen asks for an interval, whose probability is an area under the density.
    tab = tab._replace(view="ω(t)") if name == "normal" else tab
    return Entry(str(index) if index <= 4 else "", tab.title, "laws", (tab,))


ENTRIES = (
    *(_law(index, name) for index, name in enumerate(LAWS, 1)),
    Entry(
        "5",
        "Empirical",
        "empirical",
        (
            Tab("Life table", "empirical", handoffs=("to_fit",)),
            Tab("MTBF", "mtbf", handoffs=("to_availability",)),
            Tab("Repair time", "mttr", handoffs=("to_availability",)),
            Tab("Availability", "availability", handoffs=("from_tabs",)),
        ),
        "Indicators straight from test and field records: a life table, MTBF, repair time and availability.",
        "p* = N(t)/N₀    λ* = n/(N·Δt)",
        "α* λ*",
    ),
    Entry(
        "6",
        "Software growth",
        "growth",
        (
            Tab("Estimate", "growth", ("model", "end", "mission", "target_mttf", "confidence")),
            Tab(
                "Trust",
                "growth",
                ("end", "target_mttf", "predict_from", "confidence"),
                {"model": "all", "predict": "yes"},
            ),
            Tab(
                "Trajectory",
                "growth",
                ("seed", "population", "generations", "cooling", "cost", "end"),
                {"model": "jm", "optimise": "yes"},
            ),
        ),
        "Jelinski-Moranda: how many faults are left, when the next failure is due, and how far to believe it.",
        "λ(i) = φ·(N − i + 1)",
        "Rate",
    ),
    Entry(
        "7",
        "Fit life data",
        "fit",
        (Tab("Fit life data", "fit", handoffs=("to_law", "to_system", "to_replacement")),),
        "From failures and survivors to the law that fits them best, with bounds and a B10 life.",
        "ln L = Σ ln ω(failed) + Σ ln p(running)",
    ),
    Entry(
        "8",
        "System",
        "decisions",
        (Tab("System", "system"),),
        "Parts in series, in parallel or k out of n: is the whole reliable enough, and what should be improved?",
        "series: Π p    parallel: 1 − Π q",
    ),
    Entry(
        "9",
        "Test plan and replacement",
        "decisions",
        (Tab("Test plan", "test-plan"), Tab("Replacement", "replacement")),
        "How many units to test, and for how long; and the cheapest age at which to replace a part.",
        "cost = (c(plan)·p + c(fail)·q)/∫p",
        "Cost",
    ),
)


def find_tab(command: str, values: Mapping[str, str] = {}) -> tuple[Entry, Tab]:
    """The tab for a command: of several, the one that the values ask for."""
    tabs = [(entry, tab) for entry in ENTRIES for tab in entry.tabs if tab.command == command]

    # A tab is asked for by the flags that it presets; of two, the later shows more.
    asked = [
        (entry, tab)
        for entry, tab in tabs
        if any(given.startswith(name) for name, value in tab.preset.items() if value == "yes" for given in values)
    ]
    return asked[-1] if asked else tabs[0]
