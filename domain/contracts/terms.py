"""The terms of a supply point on one day."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from domain.contracts.connection import BillingCycle, Details, Rk
from domain.kernel.exact import Fraction
from domain.kernel.grid import Breaker, Voltage
from domain.kernel.lazy import once
from domain.kernel.provenance import NO_PROVENANCE, Provenance, events_at

Aspect = Literal["connection", "customer", "rate", "mrk", "rk", "details", "price_list"]


@dataclass(frozen=True)
class MrkCut:
    """A lowering of the MRK, which the customer may be able to undo for free."""

    day: date
    former_kw: Fraction


@dataclass(frozen=True)
class Clocks:
    """The days that waits are counted from."""

    rate_since: date
    rk_type_since: date
    rk_term_since: date
    size_since: date
    """The last change of the RK or the breaker."""
    moves_to_12_months: tuple[date, ...] = ()
    mrk_changed_on: date | None = None
    rk_cut_on: date | None = None
    trial_ended_before: date | None = None
    mrk_cuts: tuple[MrkCut, ...] = ()


@dataclass(frozen=True)
class LevyStatus:
    """How a customer pays one levy."""

    group: str | None = None
    exempt: bool = False
    provenance: Provenance = NO_PROVENANCE


ORDINARY = LevyStatus()


@dataclass(frozen=True)
class Terms:
    """All that is agreed for a point on a day."""

    point: str
    network: str
    connected_on: date
    customer: str
    voltage: Voltage
    rate: str
    breaker: Breaker | None
    agreed_mrk_kw: int | None
    rk: Rk | None
    details: Details
    clocks: Clocks
    set_by: Mapping[Aspect, Provenance]
    price_list: str | None = None
    """None if the point buys its electricity elsewhere."""
    levies: Mapping[str, LevyStatus] = field(default_factory=dict)
    """By the levy's code."""

    @property
    def is_bundled(self) -> bool:
        """Whether the operator supplies the electricity too."""
        return self.price_list is not None

    @property
    def billing(self) -> BillingCycle:
        return BillingCycle.MONTHLY if self.is_monthly else self.details.billing or BillingCycle.YEARLY

    @once
    def is_monthly(self) -> bool:
        return self.details.metering.is_monthly

    @once
    def is_vulnerable_on_nn(self) -> bool:
        return self.details.vulnerable and self.voltage is Voltage.NN

    def provenance(self, *aspects: Aspect) -> Provenance:
        """The events that gave these aspects their values."""
        provenance = self.set_by["connection"]
        for aspect in aspects:
            if aspect in self.set_by:
                provenance |= self.set_by[aspect]
        return provenance

    def crediting(self, aspect: Aspect, position: int, also: Provenance | None = None) -> "Terms":
        return replace(self, set_by={**self.set_by, aspect: events_at(position) | (also or Provenance())})
