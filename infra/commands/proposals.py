"""Whether a fact would be accepted, without recording it, and without telling a customer of anyone else."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Annotated, Any, ClassVar

from domain.contracts.changes import DetailsChanged
from domain.contracts.regimes import TrialGranted
from domain.kernel.errors import Conflict, InvalidInput, NotFound, Refused
from domain.kernel.events import Retracted, of_kind
from domain.kernel.period import DAY, Period
from domain.kernel.streams import contract_stream, meter_stream
from domain.ledger.admission import admit
from domain.ledger.facts import AnyFact
from domain.ledger.repository import Repository
from domain.metering.events import ReadingRecorded
from infra.commands.changes import (
    ChangeMrk,
    ChangeRate,
    ChangeRk,
    SwapBreaker,
    change_mrk,
    change_rate,
    change_rk,
    swap_breaker,
)
from infra.commands.command import ChangeCommand, DaysCommand, Input, Maybe
from infra.commands.connections import ChangeConnection, change_connection
from infra.commands.metering import RecordReading, record_reading
from infra.commands.regimes import GrantTrial, GrantWaiver, grant_trial, grant_waiver
from infra.commands.use_case import records
from projections.replay.filtered import FilteredRepository
from projections.visibility.policy import Visibility

Proposed = ChangeCommand | ChangeConnection | DaysCommand | RecordReading
OwnDays = Callable[[str], Sequence[Period]]
"""A customer's days at any point."""

_USE_CASES: tuple[records[Any], ...] = (
    change_rk,
    change_mrk,
    swap_breaker,
    change_rate,
    change_connection,
    grant_trial,
    grant_waiver,
    record_reading,
)


class ProposedChange(Input):
    """One change, as its mutation would take it."""

    ONE_OF: ClassVar[bool] = True

    change_rk: Annotated[Maybe[ChangeRk], "A new RK."] = None
    change_mrk: Annotated[Maybe[ChangeMrk], "A new MRK."] = None
    swap_breaker: Annotated[Maybe[SwapBreaker], "A new breaker."] = None
    change_rate: Annotated[Maybe[ChangeRate], "A new rate."] = None
    change_connection: Annotated[Maybe[ChangeConnection], "New details."] = None
    grant_trial: Annotated[Maybe[GrantTrial], "A trial."] = None
    grant_waiver: Annotated[Maybe[GrantWaiver], "A waiver."] = None

    @property
    def command(self) -> ChangeCommand | ChangeConnection | DaysCommand:
        command: ChangeCommand = next(given.value for given in vars(self).values() if given)
        return command


def days_of(command: Proposed) -> Period:
    if isinstance(command, RecordReading):
        return Period(command.on, command.on)
    return Period(command.from_, max(command.from_, command.to) if isinstance(command, DaysCommand) else command.from_)


def admitted(sees: Visibility, command: Proposed, today: date) -> AnyFact:
    """What its own use case would record, once the rules have seen it. For a customer, its days must be theirs."""
    own_days = None if sees.is_staff else sees.own_days
    repo = sees.then if own_days is None else _without_later_tenants(sees.then, command, own_days)
    [fact] = next(each for each in _USE_CASES if each.command is type(command)).facts(repo, command)
    if own_days:
        _require_own_links(repo, fact, own_days)
    try:
        admit(fact, command.why, repo, today)
    except (InvalidInput, Conflict) as refusal:
        if own_days and isinstance(fact, ReadingRecorded) and _follows_anothers(repo, fact, own_days, refusal):
            raise InvalidInput("It does not fit the meter's earlier readings.", field="dials") from None
        raise
    return fact


def _without_later_tenants(repo: Repository, command: Proposed, own_days: OwnDays) -> Repository:
    """A customer's answer rests on nothing that follows their own days, so it can show nothing of those."""
    last = next(days.last for days in own_days(command.point) if days_of(command).first in days)
    events = [*repo.stream(contract_stream(command.point)), *repo.stream(meter_stream(command.point))]
    later = {event.position for event in events if event.fact.about and event.fact.about.first > last}
    for event in of_kind(Retracted, events):
        later |= {event.position} if event.fact.target in later else set()
    return FilteredRepository(repo, repo.position, later)


def _require_own_links(repo: Repository, fact: AnyFact, own_days: OwnDays) -> None:
    """The rules would otherwise tell of somebody else's point, or of an earlier tenant's trial."""
    changes = fact.changes if isinstance(fact, DetailsChanged) else {}
    for point in filter(None, (changes.get("feeder_of"), changes.get("traction_lead"))):
        if not own_days(point):
            raise NotFound("There is no supply point {point}.", point)
    if isinstance(fact, TrialGranted):
        trials = repo.require_contract(fact.point).regimes(TrialGranted, fact.period)
        if any(trial.fact.period.without(own_days(fact.point)) for trial in trials):
            raise Conflict("Point {point} has a trial on some of those days already.", fact.point)


def _follows_anothers(repo: Repository, fact: ReadingRecorded, own_days: OwnDays, refusal: Refused) -> bool:
    """The refusal would quote the reading before, and that one is from before the customer came."""
    register = repo.meter(fact.point).register_on(fact.day)
    before = [mark for mark in register.measured if mark.day < fact.day][-1:] if register else []
    is_quoted = any(str(mark.dials) in str(refusal) for mark in before)
    return is_quoted and not any(before[0].day in days or before[0].day + DAY in days for days in own_days(fact.point))
