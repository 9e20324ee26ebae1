"""Meter data that the connection makes unlikely. It is recorded all the same."""

from collections.abc import Iterator, Sequence

import numpy as np

from domain.contracts.contract import Contract, Spell
from domain.contracts.reserved_capacity import mrk_kw
from domain.kernel.errors import listed
from domain.kernel.exact import Fraction, plain
from domain.kernel.slots import slots_of, spoken
from domain.metering.series import PLACES, Channel, Series, power
from domain.metering.usage import Span

# A breaker trips within the hour at 1.45 times its rating.
LIKELY_UP_TO = Fraction(3, 2)


def doubts_about_series(contract: Contract, series: Series) -> Iterator[str]:
    if unsupplied := series.days.without(contract.supply()):
        yield f"Point {contract.point} has no supply on {listed(unsupplied)}, so those quarter-hours are never billed."
    for spell in contract.spells_in(series.days):
        part, mrk = series.part(slots_of(spell.period)), _mrk(contract, spell)
        for channel in (Channel.ACTIVE, Channel.EXPORT):
            plant = spell.terms.details.generator if channel is Channel.EXPORT else None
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
        mrk = max((_mrk(contract, spell) or 0 for spell in contract.spells_in(span.period)), default=0)
        mean = sum(map(Fraction, span.kwh.bands.values())) / Fraction(24 * span.period.days)
        if mrk and mean > mrk:
            yield (
                f"Point {contract.point}: {span.kwh} kWh over {span.period} is {plain(mean, 1)} kW day and night,"
                f" which is implausible for an MRK of {plain(mrk, 1)} kW."
            )


def _mrk(contract: Contract, spell: Spell) -> Fraction | None:
    tariff = contract.network.nearest_tariff(spell.terms.rate, spell.period.first)
    return mrk_kw(spell.terms, tariff.part if tariff else None)
