"""An accelerated test. What the user has not said of its stresses is asked, with what the file suggests."""

from contextlib import suppress

from reltui.analyses.declaration.analysis import Analysis, Request, TableInput
from reltui.analyses.declaration.fields import CONFIDENCE, Field, choice, probability
from reltui.analyses.declaration.inputs import Inputs
from reltui.core import checks
from reltui.core.accelerated.fit import ACCELERATED_LAWS, fit_stress
from reltui.core.accelerated.stress import RELATIONS, StressData
from reltui.core.errors import InputError
from reltui.core.numerics.confidence import SIDES
from reltui.reading.accelerated import read_accelerated, read_relations, read_use, stress_columns, use_texts
from reltui.reading.life.data import LIFE_ROLES
from reltui.reading.options import FieldQuestion, quoted
from reltui.reading.roles.records import Records
from reltui.report.accelerated.report import accelerated_report
from reltui.report.accelerated.summary import stress_text
from reltui.report.life.summary import FitOptions
from reltui.report.model.report import Report

_RELATIONS = {"arrhenius": "Arrhenius, for heat", "power": "power, for voltage or load", "linear": "linear"}


def _joined(pairs: dict[str, str]) -> str:
    return "; ".join(f"{name}={value}" for name, value in pairs.items())


def _which_stress(inputs: Inputs, problem: str = "") -> FieldQuestion:
    """First what the headers suggest, then one change to the stresses so far, then each column alone."""
    table = inputs.table
    if table is None or not (columns := stress_columns(table)):
        lacking = "no column could be a stress: add one, such as a temperature, with two levels or more"
        raise InputError(problem or lacking, field="stress")
    # A header with a semicolon in it goes by its number.
    named = {str(i + 1) if ";" in table.headers[i] else table.name_of(i): columns[i] for i in list(columns)[:12]}
    so_far: dict[str, str] = {}
    with suppress(InputError):
        so_far = read_relations(table, inputs.values.get("stress", ""))
    each = [
        {name: relation}
        for name, suggested in named.items()
        for relation in sorted(RELATIONS, key=lambda relation: relation != suggested)
    ]
    suggestion = {name: relation for name, relation in named.items() if relation}
    choices = {}
    for offer in filter(None, [suggestion, *(so_far | one for one in each), *each]):
        said = [f"{name}: {_RELATIONS[how] if len(offer) == 1 else how}" for name, how in offer.items()]
        choices[_joined(offer)] = " and ".join(said)
    question = "Which column is the stress, and how does life depend on it?"
    return FieldQuestion(question, "stress", list(choices.items()), problem or "press Enter to pick")


def _relations(request: Request) -> dict[str, str]:
    table, on_screen = request.table, request.context.on_screen
    try:
        relations = read_relations(table, request["stress"] or "")
    except InputError as error:
        if not on_screen:
            raise
        raise _which_stress(request.inputs, f"{error.problem}. Enter picks.") from None
    if relations:
        return relations
    question = _which_stress(request.inputs)
    if on_screen:
        raise question
    offers = " or ".join(f"--stress {quoted(offer)}" for offer, _ in question.choices[: len(RELATIONS)])
    raise InputError(f"name the stress's column and its relation, such as {offers}", field="stress")


def _use(request: Request, data: StressData) -> dict[str, float]:
    texts, strays = use_texts(request.table, [stress.name for stress in data.stresses], request["use"] or "")
    if strays and not request.context.on_screen:
        raise InputError(f"{quoted(strays[0])} belongs to no stress that --stress names", field="use")
    for stress, tested in zip(data.stresses, data.levels.T, strict=True):
        if stress.name in texts:
            continue
        if not request.context.on_screen:
            raise InputError(f"give the level in service, as --use {quoted(stress.name + '=VALUE')}", field="use")
        question = f"What is {stress.name} in normal use?"
        if tested.size:
            question += (
                f" The test ran from {stress_text(stress, tested.min())} to {stress_text(stress, tested.max())}."
            )
        before = _joined(texts | {stress.name: ""})
        raise FieldQuestion(question, "use", [], f"give {stress.name} in normal use", before)
    return {stress.name: read_use(stress, texts[stress.name]) for stress in data.stresses}


def _read(request: Request) -> Records[StressData]:
    return read_accelerated(request.table, request.inputs.options, _relations(request))


def _run(request: Request) -> Report:
    records = request.records
    unit, use = request.unit(records.unit), _use(request, records.data)
    laws = ACCELERATED_LAWS if request["law"] == "all" else (request["law"],)
    fits = []
    for index, law in enumerate(laws):
        request.progress(index / len(laws) / 2)
        fits.append(fit_stress(records.data, law, use))
    request.progress(0.5)
    options = FitOptions(
        confidence=request["confidence"], target=request["target"], times=request["time"], sided=request["sided"]
    )
    return accelerated_report(records, fits, options, unit)


ACCELERATED = Analysis(
    "accelerated",
    "life in normal use, from a test at higher stresses",
    (
        Field(
            "stress",
            "Stress",
            "a stress's column and its relation to life: arrhenius, power or linear; repeat it for several",
            "pairs",
            of_data=True,
            pick=_which_stress,
        ),
        Field(
            "use",
            "Use level",
            "each stress's value in service; a temperature may end in C, K or F",
            "pairs",
            of_data=True,
        ),
        choice(
            "law",
            "Law",
            "the law to fit; all ranks them, and shows Weibull unless one is clearly better",
            ("all", *ACCELERATED_LAWS),
        ),
        Field("time", "Time t", "give the reliability in service at these times", "times", checks.non_negative),
        probability("target", "Target p", "give the time at which reliability falls to this", default="0.9", more=True),
        choice("sided", "Sided", "bounds on both sides, or all of the risk on one", SIDES, more=True),
        CONFIDENCE,
    ),
    _run,
    "insulating-fluid",
    TableInput(
        _read,
        (
            ("time", "status", "celsius"),
            ("time", "status", "count", "celsius", "volts"),
            ("start", "end", "count", "celsius"),
        ),
        LIFE_ROLES,
        options=("failed", "dates", "as-of"),
    ),
)
