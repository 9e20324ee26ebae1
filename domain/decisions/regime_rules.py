"""Rule shapes for the special regimes."""

from typing import Annotated, Literal

from pydantic import Field

from domain.decisions.notation import AnyCase, Count, DayOfMonth, Months, Number
from domain.decisions.price import ApparentPowerPrice, EnergyPrice, PowerPrice
from domain.decisions.rates import RkPrices
from domain.decisions.section import Rule, Section
from domain.kernel.grid import CoreSheets


class NoLoadColumn(Section):
    sheets: Annotated[CoreSheets, AnyCase]
    primary_kv: tuple[Count, ...]
    kvarh: tuple[tuple[Count, Number], ...]
    """Pairs of a rating in kVA and its figure, ascending."""


class NoLoadTable(Rule):
    """A transformer's own reactive consumption in a month."""

    times: Count = 1
    """What the printed figures are multiplied by."""
    columns: tuple[NoLoadColumn, ...]


class CapacitorTable(Rule):
    """The least current that each phase of a compensating capacitor must show."""

    valid_months: Months | None = None
    """Left out: a check holds until the next."""
    old_sheets: tuple[tuple[Count, Number], ...]
    """Pairs of a rating in kVA and its lower current in A, ascending."""
    new_sheets: tuple[tuple[Count, Number], ...]


class TransformerLosses(Rule):
    """The losses that are added for a VN point that is metered behind its transformer."""

    max_percent: Number
    no_load: NoLoadTable
    capacitors: CapacitorTable


class ReservedTransformer(Rule):
    """The fee for an outlet of the operator's station that is kept on the VN rate."""

    per_mva: ApparentPowerPrice
    cos_phi: Number


class DayOfYear(Rule):
    """A deadline that falls on the same day each year."""

    day: DayOfMonth
    month: Annotated[int, Field(ge=1, le=12)]


class RegionalPrice(Rule):
    """A plant pays the 12-month RK price of the regional network above. Where none is given, the network's own."""

    vn: PowerPrice | None = None
    nn: PowerPrice | None = None


class Producers(Rule):
    """The capacity charge on a generating plant."""

    percent: Number
    of: Literal["installed", "mrk"]
    round_up: bool = False
    """To a whole kW."""
    hydro_exempt_to_kw: Count | None = None
    pumped_storage_exempt: Rule | None = None
    traction_exempt: Rule | None = None
    """What electric traction feeds back is no plant."""
    regional: RegionalPrice | None = None
    higher_only: Literal["always", "operator-owned", "never"]
    """When only the line with the higher kW is billed, this or the capacity line."""
    add_up_plants: Rule | None = None
    """One producer's plants in the network count as one."""
    declare_by: DayOfYear | None = None
    """When a plant must be declared as giving only ancillary services, in that year."""


class Feeder(Rule):
    """The prices of an additional feeder: a percentage of the standard ones, or two tiers of its own."""

    rk_percent: Number | None = None
    """Of the standard RK price."""
    distribution: EnergyPrice | None = None
    """Left out: the standard price."""
    lower_to_kw: Count | None = None
    """The largest RK that pays the `lower` tier's prices."""
    lower: RkPrices | None = None
    upper: RkPrices | None = None
    above_standard_rk: Rule | None = None
    """The standard price applies while the RK is above the standard point's."""
    parallel_use: Rule | None = None
    """The standard price applies, at 12/365 a day, when both lines were used."""
    designate_by: DayOfYear | None = None
    """When a line must be designated, in the year before. Without a standard line, the standard price applies."""
    onward_supply: Rule | None = None
    """A feeder that serves the operator's onward supply is free."""


class TrialLength(Rule):
    months: Months
    large_over_kw: Count | None = None
    large_months: Months | None = None
    """For an RK over `large_over_kw`."""
    extensions: Annotated[int, Field(ge=0)] | None = None
    """Left out: any number."""


class TrialDeadline(Rule):
    day: DayOfMonth
    """Of the month before."""


class TrialCapacity(Rule):
    """Capacity in a trial is billed on the month's peak."""

    factor: Number | None = None
    """The peak is multiplied by this and rounded up to a whole kW."""
    min_percent_of_mrk: Number | None = None
    priced_as: Literal["12-month", "monthly"]
    prorated: bool


class Trial(Rule):
    """Trial operation: no RK exceedance is billed."""

    standard_vn_only: Rule | None = None
    """Not on NN, for a feeder, for another network, or in a year of seasonal supply."""
    length: TrialLength
    request_by: TrialDeadline
    capacity: TrialCapacity | None = None
    """Left out: the agreed RK is billed."""
    no_reactive_charges: Rule | None = None


class Waiver(Rule):
    lifts: tuple[Literal["exceedance", "mrk_exceedance", "power_factor", "reactive_supply"], ...]


class Waivers(Section):
    """The waivers that the operator can grant."""

    exceedance: Waiver | None = None
    reactive: Waiver | None = None
    reactive_supply: Waiver | None = None


class ElectricHeating(Rule):
    """For a calendar year, a VN point's RK is tested only in VT, when its heaters are blocked."""

    request_by: DayOfYear
    """In the year before."""


class ForceMajeure(Waiver):
    over_percent: Number
    """Only an excess of more than this percentage of MRK is waived."""
    working_days: DayOfMonth
    """After the month's end, for the request."""


class Traction(Rule):
    """Linked VN points are tested together, on the highest sum of their simultaneous kW."""

    force_majeure: ForceMajeure | None = None
    bills_joint_peak: Rule | None = None
    """That sum is billed as the group's RK, so none is agreed and none can be exceeded."""
