"""What may be recorded in a contract."""

from dataclasses import replace
from datetime import date

from domain.contracts.changes import Change, ContractFact, PointConnected
from domain.contracts.events import AnyContractFact
from domain.contracts.regimes import Regime, TrialGranted
from domain.contracts.repository import ContractRepository
from domain.contracts.rules.objection import Severity
from domain.contracts.rules.verdict import verdict_on
from domain.kernel.errors import AgainstDecision, Conflict, Refused
from domain.kernel.messages import listed
from domain.kernel.period import DAY, OPEN_END, Period, first_of_month, months_between
from domain.kernel.values import check_point_id

MONTHS_SEARCHED = 132


def admit_contract_fact(fact: AnyContractFact, repo: ContractRepository) -> None:
    """Refuse it with the decision's first objection, and the earliest day on which it would have none."""
    _check_conflicts(fact, repo)
    verdict = verdict_on(fact, repo.position + 1, repo)
    if verdict.upheld and (first := verdict.upheld[0]).severity is not Severity.REMARK:
        earliest = _earliest(fact, repo) if first.severity.passes_with_time else None
        raise AgainstDecision(first.message, verdict.decision, first.clause, earliest)


def _check_conflicts(fact: ContractFact, repo: ContractRepository) -> None:
    contract = repo.contract(fact.point)
    if isinstance(fact, PointConnected):
        check_point_id(fact.point)
        if contract and contract.spells_in(Period(fact.day, OPEN_END)):
            raise Conflict(
                "Point {point} exists already. It is supplied for {supply}.", fact.point, listed(contract.supply())
            )
        if contract and contract.network.id != fact.network:
            raise Conflict("Point {point} exists already, in network {network}.", fact.point, contract.network.id)
    elif contract and isinstance(fact, TrialGranted):
        for other in contract.regimes(TrialGranted, fact.period):
            raise Conflict(
                "Point {point} has a trial for {period} already, by event {position}.",
                fact.point,
                other.fact.period,
                other.position,
            )


def _earliest(fact: AnyContractFact, repo: ContractRepository) -> date | None:
    """Every wait and deadline ends on a 1st, so those are the only days to try."""
    assert fact.about is not None
    for months in range(1, MONTHS_SEARCHED):
        day = first_of_month(fact.about.first, months)
        try:
            upheld = verdict_on(_postponed(fact, day), repo.position + 1, repo).upheld
        except Refused:
            return None
        if all(objection.severity in (Severity.REPORT, Severity.REMARK) for objection in upheld):
            return day
    return None


def _postponed(fact: AnyContractFact, day: date) -> AnyContractFact:
    if isinstance(fact, Regime):
        months = months_between(fact.period.first, fact.period.last) + 1
        return replace(fact, period=Period(day, first_of_month(day, months) - DAY))
    assert isinstance(fact, Change)
    return replace(fact, day=day)
