"""Rule shapes for the standard charges, exceedance and reactive energy."""

from bisect import bisect_right
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field

from domain.decisions.notation import BreakerSize, Count, Number, Text
from domain.decisions.price import EnergyPrice, PowerPrice, ReactivePrice
from domain.decisions.section import Rule, Section
from domain.kernel.exact import Fraction

DayCount = Literal["12/365", "12/days-in-year", "1/days-in-month"]


class PartMonth(Rule):
    """What one day of a part month counts, in months."""

    day: DayCount
    monthly_metered_day: DayCount | None = None
    """For A/B points, if it differs."""
    whole_month_reading: Text | None = None
    """Given where another clause would count whole months by their days too."""


class Level(Section):
    """What a voltage level has of its own."""

    part_month: PartMonth
    losses: EnergyPrice | None = None


class Power(Rule):
    """How amperes become kW on NN."""

    line_kv: Number = Decimal("0.4")
    phase_kv: Number = Decimal("0.23")
    cos_phi: Number = Decimal("0.95")
    whole_mrk: bool = False
    """MRK is rounded half up to a whole kW."""


class Substitute(Rule):
    """What is billed when the main breaker is unknown."""

    at_least: BreakerSize | None = None


class Exceedance(Rule):
    """The charge for a month's peak over RK or MRK."""

    shape: Literal["own-prices", "multiples"]
    """`own-prices`: `rk_price` and `mrk_price`. `multiples`: of the RK prices on VN, of `nn_price` on NN."""
    vn_clause: Text | None = None
    """The clause for VN, if it is another."""
    rk_price: PowerPrice | None = None
    mrk_price: PowerPrice | None = None
    nn_price: PowerPrice | None = None
    rk_multiple: Number | None = None
    mrk_multiple: Number | None = None
    excess_places: Annotated[int, Field(ge=0, le=9)] | None = None
    """The excess kW are rounded half up to this many places."""
    over_both: Literal["peak-minus-rk", "mrk-minus-rk"] = "peak-minus-rk"
    """The RK excess when the peak is over MRK too."""
    only_mrk: Rule
    """Where RK equals MRK, only the MRK charge applies."""
    without_rk: Rule | None = None
    """On VN with no RK agreed, the whole peak is an RK excess."""
    export_without_generator: Rule | None = None
    """With no generator on record, all export is an MRK excess."""
    vulnerable_exempt: Rule | None = None


class SurchargeRow(Section):
    tg_from: Number
    tg_to: Number | None = None
    """Left out in the last row."""
    cos_phi: Number | None = None
    percent: Number


class SurchargeTable(Rule):
    """The percentage for each range of tg φ."""

    rows: tuple[SurchargeRow, ...] = Field(min_length=1)

    def percent_at(self, tg: Fraction) -> Fraction:
        bounds, percents = self._exact
        return percents[bisect_right(bounds, tg)]

    @cached_property
    def _exact(self) -> tuple[list[Fraction], list[Fraction]]:
        """Below the first row there is no surcharge."""
        return [Fraction(row.tg_from) for row in self.rows], [
            Fraction(0),
            *(Fraction(row.percent) for row in self.rows),
        ]


class SmallDraw(Rule):
    """A producer that draws less than this percentage of RK × hours pays no surcharge."""

    percent: Number
    hours: Count


class PowerFactor(Rule):
    """The surcharge for a poor power factor."""

    shape: Literal["share-of-charges", "peak-and-energy"]
    """`share-of-charges`: on the capacity charge and the rate's share of the distribution charge.
    `peak-and-energy`: on the priced peak, the distribution charge, and the energy at `energy_price` less
    `transmission_price`."""
    table: SurchargeTable
    energy_price: EnergyPrice | None = None
    transmission_price: EnergyPrice | None = None
    from_mrk_kw: Count | None = None
    """Smaller connections pay none."""
    small_draw: SmallDraw | None = None
    vulnerable_exempt: Rule | None = None
    set_by_operator: Rule | None = None
    """The operator may set another power factor for a very small load."""
    stopped_compensator: Rule | None = None
    """A stopped compensator's kVAr are deducted from the profile."""


class ReactiveSupply(Rule):
    """The charge for capacitive energy."""

    capacitive: ReactivePrice
    vulnerable_exempt: Rule | None = None


class Koruna(Rule):
    """Bills also show their total in Slovak koruna."""

    per_euro: Number
