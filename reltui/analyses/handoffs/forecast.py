"""A forecast as the inputs of Spares, and what Spares must then say of them."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import TYPE_CHECKING

from reltui.analyses.declaration.inputs import Inputs
from reltui.analyses.handoffs.transfer import Source, Transfer
from reltui.core.errors import InputError
from reltui.core.fleet.spares import demand_of, least_stock
from reltui.report.model.digits import counted, exact, number, whole
from reltui.report.model.evidence import Evidence
from reltui.report.model.report import Report

if TYPE_CHECKING:
    from reltui.core.fleet.forecast import Forecast

FORECAST = Source("forecast", "forecast")


def forecast_as_spares(report: Report) -> Transfer:
    from reltui.core.fleet.forecast import Forecast

    found = next(subject for subject in report.subjects if isinstance(subject, Forecast))
    if found.expected is None or found.spares is None:
        raise InputError("there is no forecast to take")
    if not found.expected:
        raise InputError("the forecast expects no failures, so it gives no rate")
    rate = number(found.expected / found.survivors / found.horizon, 8)
    failures, stock = _matching_failures(found, float(rate) * found.horizon * found.survivors, found.spares)
    values = {"rate": rate, "units": str(found.survivors), "time": exact(found.horizon)}
    values |= {"confidence": exact(found.confidence), "failures": str(failures)}
    inputs = Inputs(values, report.unit.name, evidence=Evidence("rate", "failures", str(failures)))
    agrees = "as here" if stock == found.spares else f"not {whole(stock)}: see the notes"
    message = f"Took the forecast, which needs {counted(found.spares, 'spare')}, {agrees}."
    return Transfer(inputs, message, cautions=list(_cautions(found, found.spares, stock)))


def _cautions(found: "Forecast", own: int, stock: int) -> Iterator[str]:
    """`own` is the forecast's stock, and `stock` the one that Spares will give."""
    if found.law_in_doubt:
        yield "The forecast's law does not fit its data, so do not plan by this stock."
    if found.beyond_data:
        yield "The forecast is beyond the data, so you may need more than this stock. Wear-out may not have shown yet."
    if found.warranty:
        yield "This stock covers only the returns under warranty."
    if own != stock:
        yield (
            f"The forecast's own stock is {whole(own)}, so go by that. There a unit fails once at most, and the error "
            "is the fit's own. Here a unit may fail again, and Failures R only comes near that error."
        )
    yield (
        "The rate is a forecast's mean: for another period or fleet, forecast again. Failures R is not a count of "
        "the data's failures. It was chosen to allow for as much error as the forecast does, at its confidence."
    )


def _matching_failures(found: "Forecast", expected: float, wanted: int) -> tuple[int, int]:
    """The Failures R whose stock is nearest to the forecast's, and that stock. Of several, the nearest to the data's.

    The fewer the failures behind a rate, the further its stock lies from that of an exact rate.
    """

    def stock(failures: int) -> int:
        return least_stock(demand_of(expected, failures), found.confidence)

    seen, sign = found.fit.data.failures, 1 if found.confidence >= 0.5 else -1
    tried = range(1, 100 * seen)
    edges = [bisect_left(tried, -sign * wanted + past, key=lambda failures: -sign * stock(failures)) for past in (0, 1)]
    near = {seen, *(max(edge + step, 1) for edge in edges for step in (0, 1))}
    best = min(near, key=lambda failures: (abs(stock(failures) - wanted), abs(failures - seen)))
    return best, stock(best)
