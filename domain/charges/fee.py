"""A monthly charge before it is prorated."""

from dataclasses import dataclass

from domain.charges.line import ChargeKind
from domain.decisions.charge_rules import DayCount
from domain.kernel.exact import ZERO, Fraction
from domain.kernel.messages import Message
from domain.kernel.provenance import Provenance
from domain.networks.tariff import Quote


@dataclass(slots=True)
class Fee:
    kind: ChargeKind
    label: Message
    size: Fraction
    unit: str
    """Of the size. Empty for a price per point."""
    price: Quote
    words: Message
    """How the size came about."""
    provenance: Provenance
    kw: Fraction = ZERO
    """What a producer's charge is compared with."""
    estimated: bool = False
    prorated: bool = True
    day_count: DayCount | None = None
    """Given where it is not the voltage level's."""
    is_capacity_charge: bool = False

    @property
    def basis(self) -> object:
        """Days in a row with the same basis share a line."""
        price = self.price.figure, self.price.percent
        return self.size, self.unit, price, self.day_count, self.prorated, self.is_capacity_charge
