"""A bill: a pure function of the events up to a position."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from domain.charges.energy import energy_lines, levy_lines
from domain.charges.exceedance import exceedance_lines
from domain.charges.feeder import is_free
from domain.charges.line import Line
from domain.charges.monthly import monthly_lines
from domain.charges.notes import notes
from domain.charges.reactive import power_factor_lines, reactive_supply_lines
from domain.charges.stretch import Stretch
from domain.errors import LimitExceeded, listed
from domain.exact import cents
from domain.knowledge import Knowledge
from domain.period import Period, joined
from projections.stretches import stretches

LONGEST_PERIOD_DAYS = 3653


@dataclass(frozen=True)
class Bill:
    point: str
    period: Period
    position: int
    stretches: list[Stretch]
    lines: list[Line]

    @property
    def customer(self) -> str | None:
        return self.stretches[0].terms.customer if self.stretches else None

    @cached_property
    def net(self) -> Decimal:
        return cents(sum(Fraction(line.amount) for line in self.lines))

    @property
    def net_koruna(self) -> Decimal | None:
        koruna = self.stretches[-1].tariff.decision.koruna if self.stretches else None
        return cents(Fraction(self.net) * Fraction(koruna.per_euro)) if koruna else None

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(self._notes()))

    def _notes(self) -> Iterator[str]:
        if not self.stretches:
            yield f"Point {self.point} has no day of supply in {self.period}."
        days_by_note: dict[str, list[Period]] = defaultdict(list)
        for stretch in self.stretches:
            for note in notes(stretch):
                days_by_note[note].append(stretch.period)
        yield from (f"{listed(joined(days))}: {note}." for note, days in days_by_note.items())
        yield from (note for line in self.lines for note in line.grounds.notes)
        if self.stretches and (koruna := self.stretches[-1].tariff.decision.koruna):
            yield f"In koruna, at {koruna.per_euro:f} Sk to the euro: {self.net_koruna:f} Sk."


def bill(knowledge: Knowledge, point: str, period: Period) -> Bill:
    if period.days > LONGEST_PERIOD_DAYS:
        raise LimitExceeded(f"A bill covers at most ten years; {period} is longer.")
    billed = stretches(knowledge, knowledge.known_contract(point), period)
    return Bill(point, period, knowledge.position, billed, [line for stretch in billed for line in _lines(stretch)])


def _lines(stretch: Stretch) -> list[Line]:
    if is_free(stretch):
        return []
    if stretch.rate.kind == "unmetered":
        return monthly_lines(stretch)
    energy = list(energy_lines(stretch))
    lines = [*monthly_lines(stretch), *energy]
    if stretch.is_tested:
        lines += [*exceedance_lines(stretch), *power_factor_lines(stretch, lines), *reactive_supply_lines(stretch)]
    return [*lines, *levy_lines(stretch)]
