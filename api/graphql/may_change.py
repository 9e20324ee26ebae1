"""Asking whether a change would be accepted, without recording it."""

from datetime import date

from api.graphql.access import READERS, open_to
from api.graphql.context import View
from api.graphql.described import about, optional
from domain.contracts.changes import DetailsChanged
from domain.contracts.contract import Contract
from domain.contracts.regimes import TrialGranted
from domain.kernel.errors import AgainstDecision, Conflict, InvalidInput, NotFound
from domain.kernel.events import Retracted, of_kind
from domain.kernel.messages import Message
from domain.kernel.period import Period
from domain.kernel.streams import contract_stream
from domain.ledger.admission import admit
from domain.ledger.repository import Repository
from infra.commands.command import DaysCommand
from infra.commands.proposals import ProposedChange
from projections.replay.filtered import FilteredRepository


@open_to(READERS, "What the mutation would answer.")
class Permission:
    allowed: bool = about("Whether it would be recorded.")
    code: str | None = optional("The refusal's code, such as AGAINST_DECISION.")
    message: str | None = optional("Why it would be refused.")
    decision: str | None = optional("The number of the decision that stands against it.")
    clause: str | None = optional("The clause that stands against it.")
    earliest: date | None = optional("The first day on which it would be allowed, where waiting helps.")


def may_change(view: View, change: ProposedChange) -> Permission:
    given = change.command
    contract = view.repo.contract(given.point)
    if contract is None or not view.sees_point(contract):
        raise NotFound("There is no supply point {point}.", given.point)
    last = max(given.from_, given.to) if isinstance(given, DaysCommand) else given.from_
    if not view.sees_days(contract.point, Period(given.from_, last)):
        others = Period(given.from_, last).without(view.own_days(contract.point))
        message = view.say(Message("You have no supply there on {day}.", others[0].first))
        return Permission(allowed=False, code=InvalidInput.code, message=message)
    try:
        repo = _without_later_tenants(view, contract, given.from_)
        for fact in change.facts(repo):
            _require_linked_points(view, fact)
            _require_own_trials(view, repo, fact)
            admit(fact, given.why, repo, view.today)
    except (AgainstDecision, InvalidInput, Conflict, NotFound) as refusal:
        against = {name: getattr(refusal, name, None) for name in ("decision", "clause", "earliest")}
        return Permission(allowed=False, code=refusal.code, message=view.say(refusal), **against)
    return Permission(allowed=True)


def _without_later_tenants(view: View, contract: Contract, day: date) -> Repository:
    """A customer's answer rests on nothing that follows their own days, so it can show nothing of those."""
    if view.customer is None:
        return view.repo
    last = next(days.last for days in view.own_days(contract.point) if day in days)
    events = view.repo.stream(contract_stream(contract.point))
    later = {event.position for event in events if event.fact.about and event.fact.about.first > last}
    for event in of_kind(Retracted, events):
        later |= {event.position} if event.fact.target in later else set()
    return FilteredRepository(view.repo, view.repo.position, later)


def _require_own_trials(view: View, repo: Repository, fact: object) -> None:
    """The rules would name the days of an earlier tenant's trial that runs on into theirs."""
    if isinstance(fact, TrialGranted):
        trials = repo.require_contract(fact.point).regimes(TrialGranted, fact.period)
        if not all(map(view.sees_event, trials)):
            raise Conflict("Point {point} has a trial on some of those days already.", fact.point)


def _require_linked_points(view: View, fact: object) -> None:
    """The rules would otherwise tell a customer about somebody else's point."""
    changes = fact.changes if isinstance(fact, DetailsChanged) else {}
    for point in filter(None, (changes.get("feeder_of"), changes.get("traction_lead"))):
        if view.customer and not view.own_days(point):
            raise NotFound("There is no supply point {point}.", point)
