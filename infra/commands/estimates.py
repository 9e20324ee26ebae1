"""Estimates of meter data."""

from datetime import date
from typing import Annotated, TypeVar

from domain.kernel.errors import InvalidInput, LimitExceeded
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from domain.metering.admission import check_series
from domain.metering.estimates import estimated_gaps, estimated_reading, estimated_usage
from domain.metering.events import MeterFact, ProfileRecorded, ReadingRecorded, UsageRecorded
from infra.commands.command import DaysCommand, Input, PointCommand
from infra.commands.use_case import records

M = TypeVar("M", bound=MeterFact)

MOST_DAYS, MOST_WEEKS = 366, 105


class ComparablePeriod(Input):
    """Earlier days that have meter data."""

    from_: Annotated[date, "The first day."]
    to: Annotated[date, "The last day, included."]


class EstimateCommand(PointCommand):
    like: Annotated[ComparablePeriod | None, "Its use is scaled by days. Left out: the same days a year earlier."] = (
        None
    )

    @property
    def comparable(self) -> Period | None:
        return Period(self.like.from_, self.like.to) if self.like else None

    def own(self, repo: Repository, estimate: M) -> M:
        """An estimate shows the use that it was made from, so another tenant's is never taken unasked."""
        contract, periods = repo.require_contract(self.point), filter(None, (estimate.about, estimate.estimated_from))
        if not self.like and len({spell.terms.customer for days in periods for spell in contract.spells_in(days)}) > 1:
            raise InvalidInput(
                "{estimated_from} was another customer's time. To use it, give it as `like`.", estimate.estimated_from
            )
        return estimate


class EstimateReading(EstimateCommand):
    """A register meter that could not be read. The next reading makes up the difference."""

    on: Annotated[date, "The day of the missed reading."]


@records
def estimate_reading(repo: Repository, command: EstimateReading) -> ReadingRecorded:
    """Estimate a reading from an earlier period."""
    meter = repo.meter(repo.require_contract(command.point).point)
    return command.own(repo, estimated_reading(meter, command.on, command.comparable))


class EstimateUsage(EstimateCommand, DaysCommand):
    """Days with no meter data. The peak is the comparable period's, if it has one."""


@records
def estimate_usage(repo: Repository, command: EstimateUsage) -> UsageRecorded:
    """Estimate totals from an earlier period."""
    meter = repo.meter(repo.require_contract(command.point).point)
    return command.own(repo, estimated_usage(meter, command.period, command.comparable))


class EstimateProfile(DaysCommand):
    """Days whose profile has gaps: at most a year."""

    weeks_earlier: Annotated[int, "Each gap takes the value at the same time on the clock, so many weeks before."] = 1


@records
def estimate_profile(repo: Repository, command: EstimateProfile) -> list[ProfileRecorded]:
    """Fill a profile's gaps from an earlier week."""
    if not 0 < command.weeks_earlier <= MOST_WEEKS:
        raise InvalidInput("weeksEarlier must lie between 1 and {limit}.", MOST_WEEKS)
    if command.period.days > MOST_DAYS:
        raise LimitExceeded("One estimate covers at most {limit} days.", MOST_DAYS)
    contract = repo.require_contract(command.point)
    facts = estimated_gaps(repo.meter(command.point), command.period, command.weeks_earlier)
    for fact in facts:
        check_series(contract, fact.series)
    return facts
