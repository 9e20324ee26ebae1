"""Findings about a network's prices, for the points whose bills they reach."""

from collections.abc import Iterator
from datetime import date
from itertools import combinations

from domain.contracts.contract import Contract
from domain.decisions.section import dotted
from domain.kernel.messages import Message, listed
from domain.kernel.period import Period, joined
from domain.networks.amendments import outdated
from projections.findings.finding import Finding, FindingKind


def doubtful_prices(contract: Contract, on: date) -> Iterator[Finding]:
    yield from _levies_twice(contract, on)
    for each in outdated(contract.network):
        amendment = each.amendment.fact.decision
        message = Message(
            "Decision {base} was corrected after {amendment} was recorded, which still has its old {keys}."
            " Check it, and record it again with a reason.",
            each.base.fact.decision.number,
            amendment.number,
            listed(dotted(key).removesuffix(".price") for key in each.keys[:5]),
        )
        sources = frozenset({each.amendment.position, each.base.position})
        for days in joined(spell.period for spell in contract.spells_in(amendment.validity)):
            yield Finding(
                FindingKind.AMENDMENT_OUTDATED, contract.point, days, message, amendment.number, None, sources
            )


def _levies_twice(contract: Contract, on: date) -> Iterator[Finding]:
    """Findings for levies whose codes differ only in case.

    Such a code is refused now, but an earlier release accepted it.
    """
    levies = contract.network.levy_prices
    one_of_each = {event.fact.code: event.fact for event in levies.values()}
    for one, other in combinations(one_of_each.values(), 2):
        if one.clashes_with(other):
            first = max(contract.network.levies[each.code].since.first for each in (one, other))
            sources = frozenset(e.position for e in levies.values() if e.fact.code in (one.code, other.code))
            message = Message(
                "The levies {one} and {other} are both billed. If they are one levy, retract the prices of either.",
                one.code,
                other.code,
            )
            for days in joined(spell.period for spell in contract.spells_in(Period(first, max(first, on)))):
                yield Finding(FindingKind.LEVY_TWICE, contract.point, days, message, sources=sources)
