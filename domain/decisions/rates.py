"""A rate (sadzba). The prices that it has decide what it charges."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import AfterValidator

from domain.decisions.notation import AnyCase, Count, Number, Text, read_breaker
from domain.decisions.price import AmperePrice, BandPrice, EnergyPrice, MonthlyPrice, PowerPrice, Price, Share
from domain.decisions.section import Rule, Section
from domain.kernel.grid import Breaker, RkType, Voltage

ABOVE = "above "


@dataclass(frozen=True)
class Band:
    bound: Breaker
    is_above: bool
    price: Price


def _band_name(name: str) -> str:
    bound = read_breaker(name.removeprefix(ABOVE))
    return f"{ABOVE if name.startswith(ABOVE) else ''}{bound.phases}x{bound.amps}"


class RkPrices(Section):
    """Monthly prices of reserved capacity on VN, by its type."""

    rk_12_months: PowerPrice | None = None
    rk_3_months: PowerPrice | None = None
    rk_1_month: PowerPrice | None = None

    def rk_price(self, rk_type: RkType) -> Price | None:
        months = rk_type.months
        return self.rk_12_months if months == 12 else self.rk_3_months if months == 3 else self.rk_1_month


class LoadLimit(Rule):
    """The largest unmetered load."""

    watts: Count
    steady_only: bool = False
    """Occasional loads may be larger."""


class StayLimit(Rule):
    """How long and how often a temporary connection may be made."""

    days: Count
    times_a_year: Count


class YearlyUse(Rule):
    """The yearly consumption that the rate is for."""

    under_kwh: Number | None = None
    over_kwh: Number | None = None
    otherwise: Text
    """The rate for other points."""


class HighBandLimit(Rule):
    """The rate is lost with too much VT in the months from October to April."""

    percent: Number
    months: Count
    """How many months over the percentage lose the rate."""
    otherwise: Text
    """The rate that the point then falls to."""


class Rate(RkPrices, Rule):
    """A rate, under its printed code."""

    voltage: Annotated[Voltage, AnyCase]
    kind: Literal["business", "household", "unmetered", "temporary"] = "business"
    """Only business rates pay for exceedance and reactive energy."""
    name: Text | None = None
    reserved_for: Text | None = None
    """The use that a point needs for it, such as public lighting. Advice does not offer it to other points."""
    distribution: EnergyPrice | None = None
    """The one energy price (JT)."""
    distribution_vt: EnergyPrice | None = None
    distribution_nt: EnergyPrice | None = None
    per_amp: AmperePrice | None = None
    """Monthly, for each ampere of each phase of the main breaker."""
    per_kw: PowerPrice | None = None
    """Monthly, for each kW of an RK agreed on NN."""
    per_point: MonthlyPrice | None = None
    per_10_watts: MonthlyPrice | None = None
    """For each started 10 W of a steady unmetered load. An occasional one pays `per_point`."""
    bands: dict[Annotated[str, AfterValidator(_band_name)], BandPrice] | None = None
    """Monthly by breaker: "3x25" is up to and including 3×25 A; "above 3x315" is a price for each ampere."""
    power_factor_share: Share | None = None
    """The share of the distribution charge that the power-factor surcharge is taken on."""
    load_limit: LoadLimit | None = None
    stay_limit: StayLimit | None = None
    yearly_use: YearlyUse | None = None
    high_band_limit: HighBandLimit | None = None

    @property
    def has_two_bands(self) -> bool:
        return self.distribution_vt is not None

    @property
    def needs_breaker(self) -> bool:
        return bool(self.per_amp or self.bands)

    def bands_for(self, phases: int) -> list[Band]:
        """The breaker bands for so many phases, from the smallest up."""
        bands = (
            Band(read_breaker(name.removeprefix(ABOVE)), name.startswith(ABOVE), price)
            for name, price in (self.bands or {}).items()
        )
        return sorted((b for b in bands if b.bound.phases == phases), key=lambda b: (b.bound.amps, b.is_above))
