"""A fit by group or by failure mode, and the note that offers one."""

from dataclasses import replace

from reltui.analyses.declaration.analysis import Request
from reltui.analyses.declaration.fields import column
from reltui.analyses.declaration.quoting import command_of
from reltui.analyses.life.options import fit_options
from reltui.core.errors import InputError
from reltui.core.life.compare.groups import compare
from reltui.core.life.compare.modes import separate
from reltui.core.life.data import LifeData
from reltui.core.progress import portion
from reltui.reading.life.label_columns import label_columns
from reltui.reading.life.labelled import Labelled, read_groups, read_modes
from reltui.reading.options import quoted
from reltui.reading.roles.records import Records
from reltui.report.life.compare.groups import groups_report
from reltui.report.life.compare.modes import modes_report
from reltui.report.model.report import Report

COMPARISON_FIELDS = (
    column("by", "Groups", "fit each group that this column names, and test whether they differ"),
    column("modes", "Modes", "fit each failure mode that this column names, and show what curing it gains"),
)


def read_comparison(request: Request) -> Records[Labelled]:
    if request["by"] and request["modes"]:
        raise InputError("groups (--by) and modes cannot be fitted at once: choose one of them", field="modes")
    if request["units"]:
        raise InputError("the size of one sample cannot be shared among groups (--by) or modes", field="units")
    field, read = ("by", read_groups) if request["by"] else ("modes", read_modes)
    return read(request.table, request.inputs.options, request[field])


def run_comparison(request: Request) -> Report:
    records = request.records
    unit, options = request.unit(records.unit), fit_options(request)
    sample, labels, _ = records.data
    how = request["law"], options.method, request["shape"], portion(request.progress, 0, 2)
    reporting = portion(request.progress, 1, 2)
    if request["modes"]:
        return modes_report(records, separate(sample, labels, *how), options, unit, reporting)
    try:
        comparison = compare(sample, labels, *how)
    except InputError as error:
        raise InputError(error.problem, field="by" if error.field == "groups" else error.field) from None
    return groups_report(records, comparison, options, unit, reporting)


def with_offers(report: Report, request: Request, records: Records[LifeData]) -> Report:
    table, data, offers = request.table, records.data, []
    for field, index in label_columns(table, records.account).items():
        title, option = quoted(table.title(index)), command_of([f"--{field}", table.name_of(index)])
        if field == "by" and data.failures:
            offers.append(f"Column {title} may name groups. To compare them, choose it in Groups ({option}).")
        elif field == "modes" and data.failures and not data.inspected:
            offers.append(f"Column {title} may name failure modes. To fit each one, choose it in Modes ({option}).")
    return replace(report, offers=offers)
