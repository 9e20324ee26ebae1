"""What each month of an A/B point would have cost under each RK that could be the cheapest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from math import ceil, floor

from domain.charges.line import ChargeKind
from domain.contracts.connection import Rk
from domain.contracts.reserved_capacity import kw_per_amp, mrk_kw, phases_of, rk_range
from domain.contracts.terms import Terms
from domain.kernel.errors import Refused
from domain.kernel.grid import RkType, Voltage
from domain.kernel.period import Period
from domain.ledger.repository import Repository
from domain.networks.tariff import Tariff
from projections.advice.assuming import changed_bill
from projections.billing.bill import Bill, Subject

NEVER = Decimal("Infinity")
ROUNDING_A_MONTH = Decimal("0.03")
LONGEST_FLAT_SCAN = 200


@dataclass(frozen=True)
class Month:
    days: Period
    terms: Terms
    tariff: Tariff


def sized(kind: Rk, value: int) -> Rk:
    """A kind of RK is one of size 1: its type, and its unit."""
    return replace(kind, amps=value) if kind.amps else replace(kind, kw=value)


class RkCosts:
    """A month's cost is a straight line in the RK between a few corners, so only those need to be billed."""

    def __init__(self, repo: Repository, subject: Subject, billed: Bill) -> None:
        self._repo, self._subject = repo, subject
        by_month = {segment.period.first.replace(day=1): segment for segment in reversed(billed.segments)}
        self.months = [
            Month(Period(segment.period.first, days.last), segment.terms, segment.tariff)
            for days in subject.period.by_month()
            if (segment := by_month.get(days.first.replace(day=1)))
        ]
        self._costs: dict[tuple[Period, Rk | None], Decimal] = {}

    @property
    def kinds(self) -> list[Rk]:
        if not all(m.terms.is_monthly and m.tariff.part.rk and m.tariff.rate.kind == "business" for m in self.months):
            return []
        if not all(mrk_kw(month.terms, month.tariff.part) for month in self.months):
            return []
        if self.months[0].terms.voltage is Voltage.VN:
            return [Rk(rk_type, kw=1) for rk_type in RkType]
        in_amps = all(month.tariff.part.rk and month.tariff.part.rk.nn_in_amps for month in self.months)
        return [Rk(kw=1), *([Rk(amps=1)] if in_amps else [])]

    def bounds(self, month: Month, kind: Rk) -> tuple[int, int]:
        return rk_range(kind, month.terms, month.tariff.part) or (1, 0)

    def cost(self, month: Month, rk: Rk | None) -> Decimal:
        if (month.days, rk) not in self._costs:
            billed = self._bill(month, rk)
            self._costs[month.days, rk] = billed.net if billed else NEVER
        return self._costs[month.days, rk]

    def constant_cost(self, rk: Rk) -> Decimal:
        return sum((self.cost(month, rk) for month in self.months), Decimal(0))

    def corners(self, kind: Rk) -> list[int]:
        found = sorted({value for month in self.months for value in self._corners_of(month, kind) if value > 0})
        details = [month.terms.details for month in self.months]
        if any(each.generator or each.feeder_of for each in details):
            found = sorted({*found, *(value for ends in pairwise(found) for value in self._bends(kind, *ends))})
        return found

    def best_constant(self, kind: Rk) -> Rk | None:
        """The highest of equally cheap ones, which leaves the most room."""
        costs = {value: self.constant_cost(sized(kind, value)) for value in self.corners(kind)}
        if (least := min(costs.values(), default=NEVER)) == NEVER:
            return None
        # Along a level stretch only the rounding of cents decides.
        for low, high in pairwise(list(costs)):
            if max(costs[low], costs[high]) - least <= self._rounding and high - low <= LONGEST_FLAT_SCAN:
                costs |= {value: self.constant_cost(sized(kind, value)) for value in range(low + 1, high)}
        return sized(kind, min(costs, key=lambda value: (costs[value], -value)))

    @property
    def _rounding(self) -> Decimal:
        return ROUNDING_A_MONTH * len(self.months)

    def _corners_of(self, month: Month, kind: Rk) -> Iterator[int]:
        """The range's ends, the last RK below the MRK, and either side of the peak that the RK is tested on."""
        lowest, highest = self.bounds(month, kind)
        yield from (lowest, highest - 1, highest)
        billed = self._bill(month, sized(kind, lowest))
        kw = kw_per_amp(phases_of(month.terms), month.tariff.part) if kind.amps else 1
        excesses = (
            [line.quantity / kw + lowest for line in billed.lines if line.kind is ChargeKind.RK_EXCEEDANCE]
            if billed
            else []
        )
        peaks = [segment.usage.peak().value / kw for segment in billed.segments if segment.is_tested] if billed else []
        for corner in (*excesses, *peaks):
            yield from (value for value in (floor(corner), ceil(corner)) if lowest <= value <= highest)

    def _bends(self, kind: Rk, low: int, high: int) -> Iterator[int]:
        """A plant or a feeder has corners of its own. They show where the middle is off the line."""
        middle = (low + high) // 2
        left, centre, right = (self.constant_cost(sized(kind, value)) for value in (low, middle, high))
        if high - low < 2 or NEVER in (left, centre, right):
            return
        if abs(left + (right - left) * (middle - low) / (high - low) - centre) > self._rounding:
            yield from (middle, *self._bends(kind, low, middle), *self._bends(kind, middle, high))

    def _bill(self, month: Month, rk: Rk | None) -> Bill | None:
        lowest, highest = self.bounds(month, rk) if rk else (0, 0)
        if rk and not lowest <= rk.value <= highest:
            return None
        try:
            subject = replace(self._subject, period=month.days)
            return changed_bill(self._repo, subject, lambda terms, _: replace(terms, rk=rk))
        except Refused:
            return None
