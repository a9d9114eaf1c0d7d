"""Every analysis, listed once. The selector, the commands, the examples and the help all read this.

It imports nothing heavy, so that the selector can paint at once.
"""

from collections.abc import Mapping
from typing import NamedTuple

from reltui.core.laws import LAWS, law_title


class Tab(NamedTuple):
    """A screen for one command. Tabs of the same command share its inputs, and each shows some of the fields."""

    id: str
    title: str
    command: str
    # Its module in this package, and the name of its declaration there. A law's is made from the law.
    declared: str = ""
    # None for all of the command's fields.
    fields: tuple[str, ...] | None = None
    preset: Mapping[str, str] = {}
    # The actions that hand this result on.
    handoffs: tuple[str, ...] = ()
    # The id of the view that it opens on, if not the first.
    view: str = ""
    # Its page in the manual, if not its entry's.
    page: str = ""


class Entry(NamedTuple):
    """A line of the selector. A law's purpose and formula come from the law itself."""

    key: str
    title: str
    group: str
    # Its page in the manual.
    page: str
    tabs: tuple[Tab, ...]
    purpose: str = ""
    formula: str = ""
    # The command whose example is previewed, if not the first tab's, and the id of the graph.
    preview: tuple[str, str] = ("", "hazard")


def _law(name: str) -> Tab:
    handoffs = ("to_system", "to_replacement") if name == "weibull" else ("to_system",)
    # The normal screen asks for an interval, whose probability is an area under the density.
    return Tab(name, law_title(name), name, handoffs=handoffs, view="density" if name == "normal" else "")


_LAWS, _DATA, _DECISIONS = "Laws", "From your data", "Decisions and practice"
_FIRST_LAWS, _MORE_LAWS = list(LAWS)[:4], list(LAWS)[4:]

ENTRIES = (
    *(Entry(str(key), law_title(name), _LAWS, "laws", (_law(name),)) for key, name in enumerate(_FIRST_LAWS, 1)),
    Entry(
        "m",
        "More laws",
        _LAWS,
        "laws",
        tuple(map(_law, _MORE_LAWS)),
        f"{', '.join(map(law_title, _MORE_LAWS))}: each is a tab, with the same inputs and results as the others.",
        "p(t) = 1 − Φ((ln t − μ)/σ)",
    ),
    Entry(
        "5",
        "Empirical",
        _DATA,
        "empirical",
        (
            Tab("life-table", "Life table", "empirical", "empirical.LIFE_TABLE", handoffs=("to_fit",)),
            Tab("mtbf", "MTBF", "mtbf", "empirical.MTBF", handoffs=("to_availability",)),
            Tab("mttr", "Repair time", "mttr", "empirical.MTTR", handoffs=("to_availability",)),
            Tab("availability", "Availability", "availability", "empirical.AVAILABILITY", handoffs=("from_tabs",)),
        ),
        "Indicators straight from test and field records: a life table, MTBF, repair time and availability.",
        "p* = N(t)/N₀    λ* = n/(N·Δt)",
    ),
    Entry(
        "6",
        "Software growth",
        _DATA,
        "growth",
        (
            Tab(
                "estimate",
                "Estimate",
                "growth",
                "growth.growth.GROWTH",
                ("model", "end", "mission", "target_mttf", "confidence"),
            ),
            Tab(
                "trust",
                "Trust",
                "growth",
                fields=("end", "target_mttf", "predict_from", "confidence"),
                preset={"model": "all", "predict": "yes"},
            ),
            Tab(
                "trajectory",
                "Trajectory",
                "growth",
                fields=("seed", "population", "generations", "cooling", "cost", "end"),
                preset={"model": "jm", "optimise": "yes"},
            ),
        ),
        "Jelinski-Moranda: how many faults are left, when the next failure is due, and how far to believe it.",
        "λ(i) = φ·(N − i + 1)",
        ("", "rate"),
    ),
    Entry(
        "7",
        "Fit life data",
        _DATA,
        "fit",
        (
            Tab(
                "fit",
                "Fit life data",
                "fit",
                "life.fit.FIT",
                handoffs=("to_law", "to_system", "to_replacement", "to_forecast"),
            ),
        ),
        "From failures and survivors to a law that fits them, with bounds and a B10 life.",
        "ln L = Σ ln ω(failed) + Σ ln p(running)",
    ),
    Entry(
        "a",
        "Accelerated test",
        _DATA,
        "accelerated",
        (
            Tab(
                "accelerated",
                "Accelerated test",
                "accelerated",
                "accelerated.ACCELERATED",
                handoffs=("to_law", "to_system", "to_replacement"),
            ),
        ),
        "From a test at high temperature, voltage or load to the life in normal use, with bounds.",
        "ln t = b₀ + Σ b·x(stress) + σ·ε",
        ("", "life_0"),
    ),
    Entry(
        "f",
        "Fleet",
        _DATA,
        "fleet",
        (
            Tab("forecast", "Forecast", "forecast", "fleet.forecast.FORECAST", handoffs=("to_spares",)),
            Tab("spares", "Spares", "spares", "fleet.spares.SPARES", handoffs=("take_rate",)),
            Tab("recurrence", "Recurring failures", "recurrence", "fleet.recurrence.RECURRENCE"),
            Tab(
                "maintenance",
                "Maintenance",
                "maintenance",
                "fleet.maintenance.MAINTENANCE",
                handoffs=("take_log",),
                page="maintenance",
            ),
        ),
        "Many units in service: which is the worst, is it getting worse, how many will fail next, and how many spares?",
        "m = Σ count·(1 − p(age + H)/p(age))",
        ("", "forecast"),
    ),
    Entry(
        "8",
        "System",
        _DECISIONS,
        "systems",
        (Tab("system", "System", "system", "systems.SYSTEM"),),
        "Parts in series or parallel, shared, spare or repaired: is the whole reliable, and what should be improved?",
        "series: Π p    parallel: 1 − Π q",
        ("", "reliability"),
    ),
    Entry(
        "9",
        "Test plan and replacement",
        _DECISIONS,
        "decisions",
        (
            Tab("test-plan", "Test plan", "test-plan", "decisions.TEST_PLAN"),
            Tab("replacement", "Replacement", "replacement", "decisions.REPLACEMENT"),
        ),
        "How many units to test, and for how long; and the cheapest age at which to replace a part.",
        "cost = (c(plan)·p + c(fail)·q)/∫p",
        ("replacement", "cost"),
    ),
    # It has no tabs: its screen is its own.
    Entry(
        "p",
        "Practice",
        _DECISIONS,
        "practice",
        (),
        "Numbered variants of a course's problems. Solve one by hand, and have each answer checked, a slip named, "
        "and the working shown a step at a time.",
        "For a class: reltui exercises --variants 30",
    ),
)

TABS = tuple((entry, tab) for entry in ENTRIES for tab in entry.tabs)
# Each command, and where it is declared.
COMMANDS = {tab.command: tab.declared for _, tab in TABS if tab.declared or tab.command in LAWS}
# The commands that are no analysis. A study cannot run them.
OTHER_COMMANDS = {
    "report": "run a study on today's files, into one report",
    "examples": "list the bundled examples, or write one out",
    "exercises": "problems in numbered variants: a sheet for students, or a teacher's key",
    "completion": "the script with which bash, zsh or fish completes these commands",
}
STUDY_ENDING = ".reltui"
# The manual's pages, grouped by reader as in the README.
PAGES = (
    *("tutorial", "glossary", "app", "input", "reports", "studies"),
    *("laws", "empirical", "growth", "practice"),
    *("files", "fit", "groups", "accelerated", "fleet", "maintenance", "systems", "decisions"),
    *("commands", "python", "json", "architecture"),
    *("methods", "accuracy", "performance"),
)


def is_study(path: str) -> bool:
    return path.lower().endswith(STUDY_ENDING)


def find_tab(command: str, values: Mapping[str, str] = {}) -> tuple[Entry, Tab]:
    """The tab for a command: of several, the one that the values ask for."""
    tabs = [(entry, tab) for entry, tab in TABS if tab.command == command]

    # A tab is asked for by the flags that it presets; of two, the later shows more.
    matching = [
        (entry, tab)
        for entry, tab in tabs
        if any(given.startswith(name) for name, value in tab.preset.items() if value == "yes" for given in values)
    ]
    return matching[-1] if matching else tabs[0]
