"""Meter data that the connection makes unlikely. It is recorded all the same."""

from collections.abc import Iterator, Sequence

import numpy as np

from domain.contracts.contract import Contract, Spell
from domain.contracts.reserved_capacity import mrk_kw
from domain.kernel.exact import Fraction, decimal
from domain.kernel.messages import Message, listed
from domain.kernel.slots import moment_of, slots_of
from domain.metering.series import PLACES, Channel, Series, power
from domain.metering.usage import Span

# A breaker trips within the hour at 1.45 times its rating.
LIKELY_UP_TO = Fraction(3, 2)


def doubts_about_series(contract: Contract, series: Series) -> Iterator[Message]:
    if unsupplied := series.days.without(contract.supply()):
        yield Message(
            "Point {point} has no supply on {unsupplied}, so those quarter-hours are never billed.",
            contract.point,
            listed(unsupplied),
        )
    for spell in contract.spells_in(series.days):
        part, mrk = series.part(slots_of(spell.period)), _mrk(contract, spell)
        for channel in (Channel.ACTIVE, Channel.EXPORT):
            plant = spell.terms.details.generator if channel is Channel.EXPORT else None
            limit = max(mrk or 0, plant.installed_kw if plant else 0)
            values = part.values[channel]
            if limit and (count := np.count_nonzero(values > int(limit * LIKELY_UP_TO * 10**PLACES))):
                yield Message(
                    "Point {point}: {count} {channel} values are implausible for an MRK of {limit} kW, up to {max} kW"
                    " at {moment}. Check the unit.",
                    contract.point,
                    count,
                    channel,
                    decimal(limit, 1),
                    power(values.max()),
                    moment_of(part.start + values.argmax()),
                )


def doubts_about_spans(contract: Contract, spans: Sequence[Span]) -> Iterator[Message]:
    for span in spans:
        mrk = max((_mrk(contract, spell) or 0 for spell in contract.spells_in(span.period)), default=0)
        mean = sum(map(Fraction, span.kwh.bands.values())) / Fraction(24 * span.period.days)
        if mrk and mean > mrk:
            yield Message(
                "Point {point}: {kwh} kWh over {period} is {mean} kW day and night, which is implausible for an MRK of"
                " {mrk} kW.",
                contract.point,
                span.kwh,
                span.period,
                decimal(mean, 1),
                decimal(mrk, 1),
            )


def _mrk(contract: Contract, spell: Spell) -> Fraction | None:
    tariff = contract.network.nearest_tariff(spell.terms.rate, spell.period.first)
    return mrk_kw(spell.terms, tariff.part if tariff else None)
