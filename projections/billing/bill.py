"""A bill: a pure function of the events up to a position."""

from dataclasses import dataclass, field
from decimal import Decimal

from domain.charges.electricity import electricity_lines
from domain.charges.energy import billed_kwh, energy_lines
from domain.charges.exceedance import exceedance_lines
from domain.charges.feeder import is_free
from domain.charges.levies import levy_lines
from domain.charges.line import ChargeKind, Line
from domain.charges.monthly import MonthlyLines
from domain.charges.notes import exemptions, notes
from domain.charges.reactive import power_factor_lines, reactive_supply_lines
from domain.charges.segment import Segment
from domain.kernel.errors import Forbidden, LedgerError, LimitExceeded, Refused
from domain.kernel.exact import Fraction, cents, of_units, total
from domain.kernel.lazy import once
from domain.kernel.messages import Formula, Message, listed
from domain.kernel.period import Period, joined
from domain.ledger.repository import Repository
from projections.billing.segments import segments

LONGEST_PERIOD_DAYS = 3653
CALCULATION = 2
"""Raise it when the same events can give another bill. `rebill` then computes all earlier invoices again, once."""


@dataclass(frozen=True)
class Bill:
    point: str
    period: Period
    position: int
    segments: list[Segment]
    lines: list[Line]
    assumed: Message | None = None
    """For a what-if: the terms that are not the point's own."""

    def charged(self, *kinds: ChargeKind) -> Decimal:
        return total(line.amount for line in self.lines if line.kind in kinds)

    @property
    def customer(self) -> str | None:
        return self.segments[0].terms.customer if self.segments else None

    @property
    def bundling(self) -> set[bool]:
        """Whether its days have a price list: both answers if only some of them do."""
        return {spell.terms.is_bundled for segment in self.segments for spell in segment.spells}

    @once
    def net(self) -> Decimal:
        return of_units(sum([line.cents for line in self.lines]), 2)

    @property
    def days(self) -> list[Period]:
        return joined(segment.period for segment in self.segments)

    @property
    def koruna_per_euro(self) -> Decimal | None:
        koruna = self.segments[-1].tariff.decision.koruna if self.segments else None
        return koruna.per_euro if koruna else None

    @property
    def net_koruna(self) -> Decimal | None:
        return cents(Fraction(self.net) * Fraction(self.koruna_per_euro)) if self.koruna_per_euro else None

    @property
    def notes(self) -> list[Message]:
        if rate := self.koruna_per_euro:
            return [*self.remarks, Message("In koruna, at {rate} Sk to the euro: {net} Sk.", rate, self.net_koruna)]
        return self.remarks

    @property
    def remarks(self) -> list[Message]:
        """What was not billed and why, and remarks on the prices."""
        if not self.segments:
            return [Message("Point {point} has no day of supply in {period}.", self.point, self.period)]
        by_text: dict[str, tuple[Message, list[Period]]] = {}
        for segment in self.segments:
            for note, days in (*((note, segment.period) for note in notes(segment)), *exemptions(segment)):
                by_text.setdefault(str(note), (note, []))[1].append(days)
        on_prices = {str(note): note for line in self.lines for note in line.provenance.notes}
        on_days = (Formula("{}: {}.", listed(joined(days)), note) for note, days in by_text.values())
        what_if = [Message("What it would have been with {assumed}.", self.assumed)] if self.assumed else []
        return [*what_if, *on_days, *on_prices.values()]


def bill(repo: Repository, point: str, period: Period, customer: str | None = None) -> Bill:
    """Compute a point's bill for a period. With a customer, only their days of the period."""
    check_length(period)
    billed, monthly = segments(repo, repo.require_contract(point), period, customer), MonthlyLines()
    return Bill(point, period, repo.position, billed, [line for each in billed for line in _lines(each, monthly)])


def check_length(period: Period) -> None:
    if period.days > LONGEST_PERIOD_DAYS:
        raise LimitExceeded("A bill covers at most ten years; {period} is longer.", period)


@dataclass(frozen=True)
class Subject:
    """Which bill is meant, at whatever position."""

    point: str
    period: Period
    customer: str | None = None
    hidden: frozenset[int] = field(default=frozenset(), compare=False)
    """The events of prices that its reader may not know."""
    most_work: int | None = field(default=None, compare=False)
    """How many events a replay of it may read, over all its steps."""

    def bill(self, repo: Repository) -> Bill:
        billed = self._computed(repo)
        if self.hidden and any(line.sources & self.hidden for line in billed.lines):
            raise Forbidden("That bill would show a price that is not yours.")
        return billed

    def outcome(self, repo: Repository) -> Bill | LedgerError:
        try:
            return self.bill(repo)
        except Refused as error:
            return error

    def days_billed(self, repo: Repository) -> Period:
        """The days whose charges are worked out for it."""
        return self.period

    def _computed(self, repo: Repository) -> Bill:
        return bill(repo, self.point, self.period, self.customer)


def _lines(segment: Segment, monthly: MonthlyLines) -> list[Line]:
    if is_free(segment):
        return list(electricity_lines(segment, bills_energy=False))
    if segment.rate.kind == "unmetered":
        return [*monthly.of(segment), *electricity_lines(segment, bills_energy=False)]
    kwh = billed_kwh(segment)
    energy = energy_lines(segment, kwh)
    lines = [*monthly.of(segment), *energy]
    if segment.is_tested:
        lines += exceedance_lines(segment)
        if segment.usage.has_reactive:
            lines += [*power_factor_lines(segment, kwh, lines), *reactive_supply_lines(segment)]
    lines += electricity_lines(segment, bills_energy=True)
    lines += levy_lines(segment)
    return lines
