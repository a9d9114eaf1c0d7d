"""Fitting laws to life data."""

from dataclasses import replace
from typing import Any

from reltui.analyses.declaration.analysis import Analysis, Request, TableInput
from reltui.analyses.declaration.fields import CONFIDENCE, Field, choice, probability, whole
from reltui.analyses.life.compare import COMPARISON_FIELDS, read_comparison, run_comparison, with_offers
from reltui.analyses.life.goodness import goodness_of
from reltui.analyses.life.options import fit_options, read_options
from reltui.core import checks
from reltui.core.life.choice import mixture_fits, shown_fit
from reltui.core.life.fit import BOUNDS, FITTED_LAWS, METHODS, fit_law, rank_laws
from reltui.core.numerics.confidence import SIDES
from reltui.core.progress import portion
from reltui.reading.life.data import LIFE_ROLES, read_life
from reltui.reading.roles.records import Records
from reltui.report.life.report import fit_report
from reltui.report.model.report import Report


def _read(request: Request) -> Records[Any]:
    if request["by"] or request["modes"]:
        return read_comparison(request)
    return read_life(request.table, read_options(request))


def _run(request: Request) -> Report:
    if request["by"] or request["modes"]:
        return run_comparison(request)
    records = request.records
    data, unit, fitting = records.data, request.unit(records.unit), portion(request.progress, 0, 2)
    options = fit_options(request)
    if request["law"] == "all":
        fits, mixtures = rank_laws(data, options.method, request["shape"], fitting), mixture_fits(data, options.method)
    else:
        fits, mixtures = [fit_law(data, request["law"], options.method, request["shape"], fitting)], []
    goodness = goodness_of(request, shown) if (shown := shown_fit(fits, mixtures, options.target)) else None
    report = fit_report(records, fits, options, unit, portion(request.progress, 1, 2), mixtures, goodness)
    return with_offers(replace(report, read_options=read_options(request)), request, records)


FIT = Analysis(
    "fit",
    "fit laws to failures and suspensions, with bounds",
    (
        choice(
            "law",
            "Law",
            "the law to fit; all ranks them, and shows Weibull unless one is clearly better",
            ("all", *FITTED_LAWS),
        ),
        Field("time", "Time t", "give the reliability at these times", "times", checks.non_negative),
        probability("target", "Target p", "give the time at which reliability falls to this", default="0.9"),
        *COMPARISON_FIELDS,
        choice("method", "Method", "maximum likelihood, or rank regression on x or on y", METHODS, more=True),
        choice(
            "bounds",
            "Bounds",
            "likelihood-ratio bounds, those adjusted for few failures, or Wald's (Fisher)",
            BOUNDS,
            more=True,
        ),
        choice(
            "sided",
            "Sided",
            "bounds on both sides, or one alone: at least (lower) or at most (upper)",
            SIDES,
            more=True,
        ),
        CONFIDENCE,
        Field("shape", "Fixed shape", "fix Weibull's shape (Weibayes)", more=True),
        whole(
            "units",
            "Units N",
            "the sample's size, for a table that counts only the failures found at inspections",
            if_empty="all in table",
            of_data=True,
            more=True,
        ),
    ),
    _run,
    "automotive",
    TableInput(
        _read,
        (
            ("time", "status"),
            ("time", "status", "count", "entry"),
            ("start", "end", "count"),
            ("installed", "last seen", "status"),
        ),
        LIFE_ROLES,
        options=("failed", "dates", "as-of"),
    ),
)
