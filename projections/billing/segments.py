"""Cutting a period into the segments that are billed together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from domain.charges.segment import Segment
from domain.contracts.contract import Contract, Spell
from domain.kernel.errors import InvalidInput, NoDecision, SpansCustomers
from domain.kernel.messages import Message, listed
from domain.kernel.period import DAY, Period, joined
from domain.kernel.provenance import NO_PROVENANCE, events_at
from domain.ledger.repository import Repository
from domain.networks.tariff import Tariff, no_price


def segments(repo: Repository, contract: Contract, period: Period, customer: str | None) -> list[Segment]:
    """The days of supply in the period, cut wherever a line must end."""
    spells = [spell for spell in contract.spells_in(period) if customer in (None, spell.terms.customer)]
    _refuse_handover(contract, spells)
    groups: list[tuple[Tariff, list[Spell]]] = []
    for spell, tariff in _priced(contract, list(_cut(contract, spells))):
        if groups and groups[-1][0] is tariff and _runs_on(groups[-1][1][-1], spell):
            groups[-1][1].append(spell)
        else:
            groups.append((tariff, [spell]))
    return [_segment(repo, contract, period, tariff, group) for tariff, group in groups]


def sole_customer(contract: Contract, period: Period) -> str:
    """The customer of the whole period. Refuses one with a handover in it."""
    if not (spells := contract.spells_in(period)):
        raise InvalidInput("Point {point} has no day of supply in {period}.", contract.point, period)
    _refuse_handover(contract, spells)
    return spells[0].terms.customer


def _refuse_handover(contract: Contract, spells: Sequence[Spell]) -> None:
    for earlier, later in pairwise(spells):
        if earlier.terms.customer != later.terms.customer:
            raise SpansCustomers(
                "Point {point} changes customer on {day}. Bill the days before and from then apart.",
                contract.point,
                later.period.first,
            )


def without_decision(contract: Contract, period: Period) -> list[Spell]:
    """The days of supply that no decision covers."""
    pieces = _cut(contract, contract.spells_in(period), by_month=False)
    return [spell for spell in pieces if contract.network.governing(spell.terms.rate, spell.period.first) is None]


def _cut(contract: Contract, spells: Sequence[Spell], *, by_month: bool = True) -> Iterator[Spell]:
    for spell in spells:
        for days in spell.period.cut_at(contract.network.decision_edges):
            for piece in days.by_month() if by_month and spell.terms.is_monthly else [days]:
                yield Spell(piece, spell.terms, spell.ended_by if piece.last == spell.period.last else None)


def _priced(contract: Contract, spells: Sequence[Spell]) -> Iterator[tuple[Spell, Tariff]]:
    network = contract.network
    for spell in spells:
        if tariff := network.tariff(spell.terms.rate, spell.period.first):
            yield spell, tariff
        elif uncovered := without_decision(contract, Period(spells[0].period.first, spells[-1].period.last)):
            values = uncovered[0].terms.rate, network.id, listed(joined(spell.period for spell in uncovered))
            raise NoDecision("No decision on record covers rate {rate} in network {network} for {days}.", *values)
        elif governing := network.governing(spell.terms.rate, spell.period.first):
            what = Message("rate {rate}, in force on {days}", spell.terms.rate, spell.period)
            raise no_price(governing.fact.decision.number, what)


def _runs_on(earlier: Spell, later: Spell) -> bool:
    new_month = later.terms.is_monthly and later.period.first.day == 1
    return earlier.period.is_followed_by(later.period) and not new_month and _shape(earlier) == _shape(later)


def _shape(spell: Spell) -> object:
    """What cannot change within a line of energy."""
    details = spell.terms.details
    return (
        spell.terms.connected_on,
        spell.terms.is_monthly,
        details.transformer,
        details.feeder_of,
        details.onward_supply,
    )


def _segment(repo: Repository, contract: Contract, asked: Period, tariff: Tariff, spells: list[Spell]) -> Segment:
    days = Period(spells[0].period.first, spells[-1].period.last) if len(spells) > 1 else spells[0].period
    ended_by = spells[-1].ended_by
    # An ending explains a line only if it cut the line short of what was asked for.
    if ended_by and days.last < asked.last and not (spells[-1].terms.is_monthly and (days.last + DAY).day == 1):
        return Segment(days, spells, tariff, contract, repo, events_at(ended_by))
    return Segment(days, spells, tariff, contract, repo, NO_PROVENANCE)
