"""Meter data that the connection makes unlikely. It is recorded all the same."""

from collections.abc import Iterator, Sequence

import numpy as np

from domain.contract import Contract, Run
from domain.errors import listed
from domain.exact import Fraction, plain
from domain.metering.series import PLACES, Channel, Series, power, slots_of, spoken
from domain.metering.usage import Span
from domain.reserved_capacity import mrk_kw

# A breaker trips within the hour at 1.45 times its rating.
LIKELY_UP_TO = Fraction(3, 2)


def doubts_about_series(contract: Contract, series: Series) -> Iterator[str]:
    if unsupplied := series.days.without(contract.supply()):
        yield f"Point {contract.point} has no supply on {listed(unsupplied)}, so those quarter-hours are never billed."
    for run in contract.runs_in(series.days):
        part, mrk = series.part(slots_of(run.period)), _mrk(contract, run)
        for channel in (Channel.ACTIVE, Channel.EXPORT):
            plant = run.terms.details.generator if channel is Channel.EXPORT else None
            limit = max(mrk or 0, plant.installed_kw if plant else 0)
            values = part.values[channel]
            if limit and (count := np.count_nonzero(values > int(limit * LIKELY_UP_TO * 10**PLACES))):
                yield (
                    f"Point {contract.point}: {count} {channel} values are implausible for an MRK of"
                    f" {plain(limit, 1)} kW,"
                    f" up to {power(values.max()):f} kW at {spoken(part.start + values.argmax())}. Check the unit."
                )


def doubts_about_spans(contract: Contract, spans: Sequence[Span]) -> Iterator[str]:
    for span in spans:
        mrk = max((_mrk(contract, run) or 0 for run in contract.runs_in(span.period)), default=0)
        mean = sum(map(Fraction, span.kwh.bands.values())) / Fraction(24 * span.period.days)
        if mrk and mean > mrk:
            yield (
                f"Point {contract.point}: {span.kwh} kWh over {span.period} is {plain(mean, 1)} kW day and night,"
                f" which is implausible for an MRK of {plain(mrk, 1)} kW."
            )


def _mrk(contract: Contract, run: Run) -> Fraction | None:
    tariff = contract.network.nearest_tariff(run.terms.rate, run.period.first)
    return mrk_kw(run.terms, tariff.part if tariff else None)
