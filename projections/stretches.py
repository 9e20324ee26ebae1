"""Cutting a period into the stretches that are billed together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from domain.charges.stretch import Stretch
from domain.contract import Contract, Run
from domain.errors import InvalidInput, NoDecision, PriceNotOnRecord, SpansCustomers
from domain.grounds import NO_GROUNDS, events_at
from domain.knowledge import Knowledge
from domain.period import DAY, Period, joined
from domain.tariff import Tariff


def stretches(knowledge: Knowledge, contract: Contract, period: Period, customer: str | None) -> list[Stretch]:
    runs = [run for run in contract.runs_in(period) if customer in (None, run.terms.customer)]
    _refuse_handover(contract, runs)
    groups: list[tuple[Tariff, list[Run]]] = []
    for run, tariff in _priced(contract, list(_cut(contract, runs))):
        if groups and groups[-1][0] is tariff and _runs_on(groups[-1][1][-1], run):
            groups[-1][1].append(run)
        else:
            groups.append((tariff, [run]))
    return [_stretch(knowledge, contract, period, tariff, group) for tariff, group in groups]


def sole_customer(contract: Contract, period: Period) -> str:
    if not (runs := contract.runs_in(period)):
        raise InvalidInput(f"Point {contract.point} has no day of supply in {period}.")
    _refuse_handover(contract, runs)
    return runs[0].terms.customer


def _refuse_handover(contract: Contract, runs: Sequence[Run]) -> None:
    for earlier, later in pairwise(runs):
        if earlier.terms.customer != later.terms.customer:
            raise SpansCustomers(contract.point, later.period.first)


def without_decision(contract: Contract, period: Period) -> list[Run]:
    pieces = _cut(contract, contract.runs_in(period), by_month=False)
    return [run for run in pieces if contract.network.governing(run.terms.rate, run.period.first) is None]


def _cut(contract: Contract, runs: Sequence[Run], *, by_month: bool = True) -> Iterator[Run]:
    for run in runs:
        for days in run.period.cut_at(contract.network.decision_edges):
            for piece in days.by_month() if by_month and run.terms.is_monthly else [days]:
                yield Run(piece, run.terms, run.ended_by if piece.last == run.period.last else None)


def _priced(contract: Contract, runs: Sequence[Run]) -> Iterator[tuple[Run, Tariff]]:
    network = contract.network
    for run in runs:
        if tariff := network.tariff(run.terms.rate, run.period.first):
            yield run, tariff
        elif uncovered := without_decision(contract, Period(runs[0].period.first, runs[-1].period.last)):
            raise NoDecision(network.id, uncovered[0].terms.rate, joined(run.period for run in uncovered))
        elif governing := network.governing(run.terms.rate, run.period.first):
            raise PriceNotOnRecord(governing.fact.decision.number, f"rate {run.terms.rate}, in force on {run.period}")


def _runs_on(earlier: Run, later: Run) -> bool:
    new_month = later.terms.is_monthly and later.period.first.day == 1
    return earlier.period.is_followed_by(later.period) and not new_month and _shape(earlier) == _shape(later)


def _shape(run: Run) -> object:
    """What cannot change within a line of energy."""
    details = run.terms.details
    return run.terms.connected_on, run.terms.is_monthly, details.transformer, details.feeder_of, details.onward_supply


def _stretch(knowledge: Knowledge, contract: Contract, asked: Period, tariff: Tariff, runs: list[Run]) -> Stretch:
    days = Period(runs[0].period.first, runs[-1].period.last) if len(runs) > 1 else runs[0].period
    ended_by = runs[-1].ended_by
    # An ending explains a line only if it cut the line short of what was asked for.
    if ended_by and days.last < asked.last and not (runs[-1].terms.is_monthly and (days.last + DAY).day == 1):
        return Stretch(days, runs, tariff, contract, knowledge, events_at(ended_by))
    return Stretch(days, runs, tariff, contract, knowledge, NO_GROUNDS)
