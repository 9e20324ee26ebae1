"""The levies that the operator passes on, at the price of the customer's group."""

from collections.abc import Iterator

from domain.charges.line import ChargeKind, Line
from domain.charges.recorded_prices import Priced, line_by_kwh, run_on
from domain.charges.segment import Segment
from domain.contracts.terms import ORDINARY, Terms
from domain.kernel.errors import PriceNotOnRecord, did_you_mean
from domain.kernel.messages import Message
from domain.kernel.period import Period
from domain.networks.events import LevyRecorded
from domain.networks.prices import Levy


def levy_lines(segment: Segment) -> Iterator[Line]:
    for levy in segment.contract.network.levies.values():
        for run in run_on(segment, _owed(segment, levy)):
            price = run.event.fact
            line = line_by_kwh(segment, ChargeKind.LEVY, price.name, run, price.eur_per_mwh)
            if price.group:
                line.words = Message("Group {group}: {sum}", price.group, line.words)
            yield line


def _owed(segment: Segment, levy: Levy) -> Iterator[Priced[LevyRecorded]]:
    for spell in segment.spells:
        terms, status = spell.terms, spell.terms.levies.get(levy.code, ORDINARY)
        if status.exempt or (since := spell.period.overlap(levy.since)) is None:
            continue
        for days in since.cut_at(levy.edges):
            provenance, latest = status.provenance, levy.latest(status.group, days.first).fact
            if latest.spares_households and segment.rate.kind == "household":
                continue
            if latest.with_electricity_only:
                if not terms.is_bundled:
                    continue
                provenance |= terms.provenance("price_list")
            if (price := levy.price(status.group, days.first)) is None:
                raise _no_price(levy, status.group, days, terms)
            yield Priced(days, price, provenance)


def _no_price(levy: Levy, group: str | None, days: Period, terms: Terms) -> PriceNotOnRecord:
    if group and group not in levy.groups:
        return PriceNotOnRecord(
            "Levy {code} in group {group} has no price at all, and point {point} is in that group.{hint}",
            levy.code,
            group,
            terms.point,
            did_you_mean(group, [each for each in levy.groups if each]),
        )
    name = Message("{code} in group {group}", levy.code, group) if group else levy.code
    return PriceNotOnRecord(
        "Levy {levy} has no price on record for {days}, and point {point} owes it."
        " Record its price; if the levy has ended, a price of 0.",
        name,
        days,
        terms.point,
    )
